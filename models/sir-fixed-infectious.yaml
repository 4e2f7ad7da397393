# Bacaër et al., Matemática e Epidemias (2022), sections 10.5 and 11.4.2. The source gives
# no initial state.
name: sir-fixed-infectious
about: SIR epidemic with a fixed infectious period and a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 1, unit: 1/week, min: 0, about: mean contact rate}
  D: {value: 1.17, unit: week, min: 0, about: infectious period}
  e: {value: 1, min: -1, max: 1, about: amplitude of contact}
  T: {value: 1, unit: week, min: 0, about: period}
  t0: {value: 0, unit: week, about: date of introduction}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infectious at first}
  n: {value: 1, min: 1, about: which resonance the resonant_ outputs describe}

define:
  w: 2*pi/T
  contact: a*(1 + e*cos(w*t))
  # x + i*w is a characteristic root of the unforced model where detuning is 0 (equation 11.23).
  x: a - w/tan(w*D)
  detuning: log(w/(a*sin(w*D))) + x*D

states:
  S: 1 - i
  I: i
  R: 0

infected: [I]

flows:
  - S -> I: contact*S*I
  - I -> R: {after: D}

outputs:
  lambda0: with(growth_rate, e=0)
  a_critical: a/R0 # the mean contact rate at the threshold
  # The growth rate is lambda0 + alpha*e^2 + O(e^4), by equation 10.10. With G the Laplace transform
  # of infectivity, generation_time is -G'(lambda0); its series avoids 0/0 at the threshold.
  generation_time: >-
    if(abs(lambda0*D) < 1e-3, D/2 - lambda0*D^2/12, 1/lambda0 - D/expm1(lambda0*D))
  alpha: >-
    (a - lambda0)*(w*sin(w*D) - (2*a - lambda0)*(1 - cos(w*D)))
    /(w^2 + 2*(a - lambda0)*((a - lambda0)*(1 - cos(w*D)) - w*sin(w*D)))/(2*generation_time)
  resonant_D: root(detuning, D, (n + 1e-6)*T, (n + 1/2 - 1e-6)*T)
  resonant_x: with(x, D=resonant_D)
