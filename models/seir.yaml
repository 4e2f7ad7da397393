# Bacaër et al., Matemática e Epidemias (2022), chapter 2. The defaults are those of Fig. 2.1.
name: seir
about: SEIR epidemic with constant rates, in numbers of people
time_unit: day

parameters:
  a: {value: 0.5, unit: 1/day, min: 0, about: contact rate}
  b: {value: 0.25, unit: 1/day, min: 0, about: recovery rate}
  c: {value: 1/3, unit: 1/day, min: 0, about: rate of becoming infectious}
  N: {value: 1e8, unit: people, min: 0, about: population}
  nE: {value: 1, unit: people, min: 0, max: N - nI, about: initial latent cases}
  nI: {value: 0, unit: people, min: 0, max: N, about: initial infectious cases}

states:
  S: N - nE - nI
  E: nE
  I: nI
  R: 0

infected: [E, I]

flows:
  - S -> E: a*S*I/N
  - E -> I: c*E
  - I -> R: b*I

outputs:
  attack_rate: final_size/N
  peak_height: peak(E + I)/N
  peak_height_I: peak(I)/N
