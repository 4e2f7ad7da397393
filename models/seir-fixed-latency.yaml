# Bacaër et al., Matemática e Epidemias (2022), section 11.4.4. The default latency is the
# first resonant one. The source gives no initial state.
name: seir-fixed-latency
about: SEIR epidemic with a fixed latency and a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 4.2, unit: 1/week, min: 0, about: mean contact rate}
  b: {value: 3.5, unit: 1/week, min: 0, about: recovery rate}
  L: {value: 0.82, unit: week, min: 0, about: latency}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}
  n: {value: 1, min: 1, about: which resonance the resonant_ outputs describe}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))
  # x + i*w is a characteristic root of the unforced model where detuning is 0 (equation 11.26).
  x: -b - w/tan(w*L)
  detuning: log(-w/(a*sin(w*L))) + x*L

states:
  S: 1 - i
  E: 0
  I: i
  R: 0

infected: [E, I]

flows:
  - S -> E: contact*S*I
  - E -> I: {after: L, name: onsets}
  - I -> R: b*I

outputs:
  lambda0: with(growth_rate, e=0)
  a_critical: a/R0 # the mean contact rate at the threshold
  # The growth rate is lambda0 + alpha*e^2 + O(e^4), by equation 10.10. With G the Laplace transform
  # of infectivity, generation_time is -G'(lambda0), and G(lambda0 + i*w) is echo*exp(-i*lag).
  generation_time: L + 1/(lambda0 + b)
  echo: 1/sqrt(1 + (w/(lambda0 + b))^2)
  lag: w*L + atan(w/(lambda0 + b))
  alpha: echo*(cos(lag) - echo)/(1 - 2*echo*cos(lag) + echo^2)/(2*generation_time)
  resonant_L: root(detuning, L, (n - 1/2 + 1e-6)*T, (n - 1e-6)*T)
  resonant_x: with(x, L=resonant_L)
