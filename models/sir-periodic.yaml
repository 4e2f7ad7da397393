# Bacaër et al., Matemática e Epidemias (2022), section 11.4.1, which gives no values.
# Nothing resonates here: whatever e and T, R0 = a/b and the growth rate is a - b.
name: sir-periodic
about: SIR epidemic with a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 4.2, unit: 1/week, min: 0, about: mean contact rate}
  b: {value: 3.5, unit: 1/week, min: 0, about: recovery rate}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))

states:
  S: 1 - i
  I: i
  R: 0

infected: [I]

flows:
  - S -> I: contact*S*I
  - I -> R: b*I

outputs:
  lambda0: a - b # the growth rate at e = 0
