# Bacaër et al., Matemática e Epidemias (2022), section 10.4. The rates are those of Figs.
# 10.1-10.2. The source gives no initial state.
name: seis-fixed-latency
about: SEIS epidemic with a fixed latency and a sinusoidal contact rate
time_unit: year
period: T
start: t0

parameters:
  a: {value: 1.2*b, unit: 1/year, min: 0, about: mean contact rate}
  b: {value: 12*log(2), unit: 1/year, min: 0, about: recovery rate}
  L: {value: 0.9, unit: year, min: 0, about: latency}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: year, min: 0, about: period}
  t0: {value: 0, unit: year, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))
  x: cos(w*L) - w/b*sin(w*L) - 1 # this and y serve R02 only
  y: sin(w*L) + w/b*cos(w*L)

states:
  S: 1 - i
  E: 0
  I: i

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: {after: L}
  - I -> S: b*I

outputs:
  lambda0: with(growth_rate, e=0)
  a_critical: a/R0 # the mean contact rate at the threshold
  # R0 is a/b + R02*e^2 + O(e^4), by equation 10.11.
  R02: a/(2*b)*x/(x^2 + y^2)
