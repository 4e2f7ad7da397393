# Bacaër et al., Matemática e Epidemias (2022), section 5.2.
name: sis-stochastic
about: SIS in a finite population

parameters:
  a: {value: 10, min: 0, about: contact rate}
  b: {value: 5, min: 0, about: recovery rate}
  N: {value: 100, unit: people, min: 1, about: population}
  n0: {value: 1, unit: people, min: 0, max: N, about: initial cases}

states:
  S: N - n0
  I: n0

infected: [I]

flows:
  - S -> I: a*S*I/N
  - I -> S: b*I

outputs:
  lifetime: mean_extinction_time
