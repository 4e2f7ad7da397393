# Bacaër et al., Matemática e Epidemias (2022), section 11.4.5, with the rates of section
# 11.4.4. The latency is exponential at nu = 1, and fixed at nu = inf.
name: seir-gamma-latency
about: SEIR epidemic with a gamma-distributed latency and a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 4.2, unit: 1/week, min: 0, about: mean contact rate}
  b: {value: 3.5, unit: 1/week, min: 0, about: recovery rate}
  L: {value: 0.82, unit: week, min: 0, about: mean latency}
  nu: {value: 10, min: 0, about: shape of the latency}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))
  k: min(nu, 1e30) # keeps the formulas for alpha finite

states:
  S: 1 - i
  E: 0
  I: i
  R: 0

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: {after: L, shape: nu, name: onsets}
  - I -> R: b*I

outputs:
  lambda0: with(growth_rate, e=0)
  a_critical: a/R0 # the mean contact rate at the threshold
  # The growth rate is lambda0 + alpha*e^2 + O(e^4), by equation 10.10. With G the Laplace transform
  # of infectivity, generation_time is -G'(lambda0), and G(lambda0 + i*w) is echo*exp(-i*lag).
  generation_time: k*L/(k + lambda0*L) + 1/(lambda0 + b)
  echo: exp(-k/2*log1p((w*L/(k + lambda0*L))^2))/sqrt(1 + (w/(lambda0 + b))^2)
  lag: k*atan(w*L/(k + lambda0*L)) + atan(w/(lambda0 + b))
  alpha: echo*(cos(lag) - echo)/(1 - 2*echo*cos(lag) + echo^2)/(2*generation_time)
