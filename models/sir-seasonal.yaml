# Bacaër et al., Matemática e Epidemias (2022), chapters 13-15. The defaults are those of Fig. 13.4.
name: sir-seasonal
about: SIR epidemic with sinusoidal contact and recovery rates, in fractions of the population
time_unit: year
period: T
start: t0

parameters:
  a: {value: 150, unit: 1/year, min: 0, about: mean contact rate}
  b: {value: 100, unit: 1/year, min: 0, about: mean recovery rate}
  e: {value: 0.5, min: -1, max: 1, about: seasonal amplitude of contact}
  psi: {value: 0, unit: rad, about: phase of contact}
  eb: {value: 0, min: -1, max: 1, about: seasonal amplitude of recovery}
  psib: {value: 0, unit: rad, about: phase of recovery}
  T: {value: 1, unit: year, min: 0, about: period}
  t0: {value: 0, unit: year, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1 - r, about: fraction infected at first}
  r: {value: 0, min: 0, max: 1, about: fraction immune at first}

define:
  contact: a*(1 + e*cos(2*pi*t/T + psi))
  recovery: b*(1 + eb*cos(2*pi*t/T + psib))

states:
  S: 1 - i - r
  I: i
  R: r

infected: [I]

flows:
  - S -> I: contact*S*I
  - I -> R: recovery*I

outputs:
  attack_rate: final_size
