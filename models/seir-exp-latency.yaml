# Bacaër et al., Matemática e Epidemias (2022), section 11.4.3. The source gives no initial
# state.
name: seir-exp-latency
about: SEIR epidemic with an exponential latency and a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 4.2, unit: 1/week, min: 0, about: mean contact rate}
  b: {value: 3.5, unit: 1/week, min: 0, about: recovery rate}
  c: {value: 2, unit: 1/week, min: 0, about: rate of becoming infectious}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))
  Q: (b - c)^2 + 4*a*c # serves lambda0 and alpha only

states:
  S: 1 - i
  E: 0
  I: i
  R: 0

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: c*E
  - I -> R: b*I

outputs:
  lambda0: (sqrt(Q) - b - c)/2 # the growth rate at e = 0
  a_critical: a/R0 # the mean contact rate at the threshold
  # The growth rate is lambda0 + alpha*e^2 + O(e^4). As alpha < 0, nothing resonates. The source's
  # formula lacks the 2.
  alpha: -(a*c)^2/(2*sqrt(Q)*(w^2 + Q))
