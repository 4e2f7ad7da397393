# Bacaër et al., Matemática e Epidemias (2022), chapter 1. The defaults are those of Fig. 1.2.
name: sir
about: SIR epidemic with constant rates, in numbers of people
time_unit: day

parameters:
  a: {value: 0.5, unit: 1/day, min: 0, about: contact rate}
  b: {value: 0.25, unit: 1/day, min: 0, about: recovery rate}
  N: {value: 65e6, unit: people, min: 0, about: population}
  I0: {value: 1, unit: people, min: 0, max: N, about: initial cases}

define:
  # These serve peak_time_riccati only.
  x0: 1 - I0/N
  y0: I0/N
  beta: a*x0 - b
  d: sqrt(beta^2 + 2*a^2*x0*y0)

states:
  S: N - I0
  I: I0
  R: 0

infected: [I]

flows:
  - S -> I: a*S*I/N
  - I -> R: b*I

outputs:
  attack_rate: final_size/N
  peak_height: peak(I)/N
  # The peak date for R0 near 1 (section 1.4): (2/d)*atanh(beta/d), without its cancellation.
  peak_time_riccati: log((d + beta)^2/(2*a^2*x0*y0))/d
