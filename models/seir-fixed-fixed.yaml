# Bacaër et al., Matemática e Epidemias (2022), end of section 11.4.4, which gives no values.
# The defaults are those of seir-fixed-latency, with D = 1/b.
name: seir-fixed-fixed
about: SEIR epidemic with fixed latent and infectious periods and a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 4.2, unit: 1/week, min: 0, about: mean contact rate}
  L: {value: 0.82, unit: week, min: 0, about: latency}
  D: {value: 2/7, unit: week, min: 0, about: infectious period}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))

states:
  S: 1 - i
  E: 0
  I: i
  R: 0

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: {after: L, name: onsets}
  - I -> R: {after: D}

outputs:
  lambda0: with(growth_rate, e=0)
  a_critical: a/R0 # the mean contact rate at the threshold
