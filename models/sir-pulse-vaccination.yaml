# SIR with births, in which a share of the susceptibles is vaccinated once in every period.
# The rates are round values typical of measles.
name: sir-pulse-vaccination
about: SIR with births and pulse vaccination, in fractions of the population
time_unit: year
period: T

parameters:
  a: {value: 1800, unit: 1/year, min: 0, about: contact rate}
  b: {value: 100, unit: 1/year, min: 0, about: recovery rate}
  mu: {value: 0.02, unit: 1/year, min: 0, about: birth and death rate}
  p: {value: 0.5, min: 0, max: 1, about: share vaccinated in a campaign}
  T: {value: 2, unit: year, min: 0, about: time between campaigns}
  tv: {value: 0, unit: year, about: date of one campaign}
  i: {value: 1e-6, min: 0, about: share infectious at the start}

states:
  S: disease_free(S)
  I: i
  R: 1 - S - I

infected: [I]

flows:
  - -> S: mu
  - S -> I: a*S*I
  - I -> R: b*I
  - S ->: mu*S
  - I ->: mu*I
  - R ->: mu*R

events:
  - {at: tv, set: {S: (1 - p)*S, R: R + p*S}}

outputs:
  # R0 without vaccination, times the mean of S between two campaigns.
  R0_closed_form: a/(b + mu)*(1 - p*expm1(mu*T)/(mu*T*(expm1(mu*T) + p)))
