# Tchouaga (2016), equation 2.3. The values lie in the ranges of its Table 2.1; they and the cosine
# seasons are additions. The mosquitoes take the place of the infected, so R0 is their offspring
# number RM.
name: mosquito-aquatic
about: Aedes mosquitoes with an aquatic stage
time_unit: day
period: T

parameters:
  k: {value: 0.5, min: 0, max: 1, about: share of eggs that give females}
  delta: {value: 6, unit: 1/day, min: 0, about: eggs per female}
  C: {value: 50000, min: 0, about: aquatic capacity}
  gamma_m: {value: 0.1, unit: 1/day, min: 0, about: emergence rate}
  mu_a: {value: 0.04, unit: 1/day, min: 0, about: aquatic death rate}
  mu_m: {value: 0.05, unit: 1/day, min: 0, about: adult death rate}
  c_a: {value: 0, unit: 1/day, min: 0, about: control of the aquatic stage}
  c_m: {value: 0, unit: 1/day, min: 0, about: control of adults}
  e_delta: {value: 0, min: -1, max: 1, about: seasonal amplitude of egg laying}
  e_mu: {value: 0, min: -1, max: 1, about: seasonal amplitude of adult deaths}
  T: {value: 365, unit: day, min: 0, about: period}
  M0: {value: 100, min: 0, about: adult females at the start}

define:
  season: cos(2*pi*t/T)

states:
  A: 0
  M: M0

infected: [A, M]

flows:
  - -> A: k*delta*(1 + e_delta*season)*(1 - A/C)*M
  - A ->: (mu_a + c_a)*A
  - A -> M: gamma_m*A
  - M ->: (mu_m*(1 - e_mu*season) + c_m)*M

outputs:
  RM: R0
