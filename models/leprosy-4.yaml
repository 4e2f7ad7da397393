# Escobar Flores (1995), equations 4.1-4.5. The source gives no time unit; its values suggest years.
name: leprosy-4
about: Leprosy with logistic growth of the susceptible
time_unit: year

parameters:
  beta: {value: 0.03, unit: 1/year, min: 0, about: contact rate}
  a: {value: 0.02, unit: 1/year, min: 0, about: growth rate of the susceptible}
  b: {value: 0.014, unit: 1/year, min: 0, about: their crowding}
  alpha: {value: 0.2, unit: 1/year, min: 0, about: rate at which latency ends}
  p: {value: 0.7, min: 0, max: 1, about: share of the latent who prove resistant}
  v: {value: 0.665, unit: 1/year, min: 0, about: rate of treatment}
  lam: {value: 0.06, unit: 1/year, min: 0, about: rate of relapse}
  mu: {value: 0.015, unit: 1/year, min: 0, about: death rate}
  S_0: {value: 0.85, min: 0, about: susceptible at the start}
  L_0: {value: 0.1, min: 0, about: latent at the start}
  I_0: {value: 0.004, min: 0, about: infectious at the start}
  R_0: {value: 0.01, min: 0, about: treated at the start}

states:
  S: S_0
  L: L_0
  I: I_0
  R: R_0   # treated, and may relapse

infected: [L, I, R]

flows:
  - -> S: a*S
  - S ->: b*S^2
  - S -> L: beta*S*I
  - L -> I: alpha*(1 - p)*L
  - L ->: (alpha*p + mu)*L
  - I -> R: v*I
  - R -> I: lam*R
  - I ->: mu*I
  - R ->: mu*R

outputs:
  prevalence: equilibrium(I)
