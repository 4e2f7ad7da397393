# Bacaër et al., Matemática e Epidemias (2022), section 13.3.2.
name: seir-seasonal
about: SEIR epidemic with a sinusoidal contact rate, in fractions of the population
time_unit: year
period: T
start: t0

parameters:
  a: {value: 150, unit: 1/year, min: 0, about: mean contact rate}
  b: {value: 100, unit: 1/year, min: 0, about: recovery rate}
  c: {value: 365/4, unit: 1/year, min: 0, about: rate of becoming infectious}
  e: {value: 0.5, min: -1, max: 1, about: seasonal amplitude of contact}
  psi: {value: 0, unit: rad, about: phase of contact}
  T: {value: 1, unit: year, min: 0, about: period}
  t0: {value: 0, unit: year, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1 - r - E0, about: fraction infectious at first}
  E0: {value: 0, min: 0, max: 1 - r, about: fraction latent at first}
  r: {value: 0, min: 0, max: 1, about: fraction immune at first}

define:
  contact: a*(1 + e*cos(2*pi*t/T + psi))

states:
  S: 1 - E0 - i - r
  E: E0
  I: i
  R: r

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: c*E
  - I -> R: b*I

outputs:
  attack_rate: final_size
