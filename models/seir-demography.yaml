# Bacaër et al., Matemática e Epidemias (2022), section 5.1.2. The values are additions, and
# the population starts far from its disease-free size.
name: seir-demography
about: SEIR with births and deaths, in people
time_unit: day

parameters:
  a: {value: 0.5, unit: 1/day, min: 0, about: contact rate}
  b: {value: 0.25, unit: 1/day, min: 0, about: recovery rate}
  c: {value: 0.2, unit: 1/day, min: 0, about: rate of becoming infectious}
  mu: {value: 0.01, unit: 1/day, min: 0, about: death rate}
  eps: {value: 0.02, unit: 1/day, min: 0, about: extra death rate of the infectious}
  nu: {value: 30, unit: people/day, min: 0, about: births}

states:
  S: 999
  E: 0
  I: 1
  R: 0

infected: [E, I]

flows:
  - -> S: nu
  - S -> E: a*S*I/(S + E + I + R)
  - E -> I: c*E
  - I -> R: b*I
  - S ->: mu*S
  - E ->: mu*E
  - I ->: (mu + eps)*I
  - R ->: mu*R

outputs:
  dies_out: extinction
