# Escobar Flores (1995), equations 5.6-5.8. The source gives no time unit; its values suggest years.
name: leprosy-5
about: Leprosy with nonlinear incidence
time_unit: year

parameters:
  k: {value: 40, unit: 1/year, min: 0, about: contact rate}
  m: {value: 2, min: 0, about: power of the infectious}
  n: {value: 1, min: 0, about: power of the susceptible}
  alpha: {value: 0.2, unit: 1/year, min: 0, about: rate at which latency ends}
  p: {value: 0.7, min: 0, max: 1, about: share of the latent who prove resistant}
  v: {value: 0.665, unit: 1/year, min: 0, about: rate of treatment}
  lam: {value: 0.06, unit: 1/year, min: 0, about: rate of relapse}
  mu: {value: 0.015, unit: 1/year, min: 0, about: death rate}
  L_0: {value: 0.1, min: 0, about: latent at the start}
  I_0: {value: 0.004, min: 0, about: infectious at the start}
  R_0: {value: 0.01, min: 0, about: treated at the start}

define:
  S: 1 - L - I - R

states:
  L: L_0
  I: I_0
  R: R_0   # treated, and may relapse

infected: [L, I, R]

flows:
  - -> L: k*I^m*max(S, 0)^n
  - L -> I: alpha*(1 - p)*L
  - L ->: (alpha*p + mu)*L
  - I -> R: v*I
  - R -> I: lam*R
  - I ->: mu*I
  - R ->: mu*R

outputs:
  prevalence: equilibrium(I)
