# Bacaër et al., Matemática e Epidemias (2022), chapter 19.
name: sis-stochastic-periodic
about: SIS in a finite population with a sinusoidal contact rate
time_unit: week
period: T
start: t0

parameters:
  a: {value: 20, unit: 1/week, min: 0, about: mean contact rate}
  b: {value: 5, unit: 1/week, min: 0, about: recovery rate}
  eps: {value: 0.5, min: -1, max: 1, about: seasonal amplitude}
  T: {value: 1, unit: week, min: 0, about: period}
  N: {value: 30, unit: people, min: 1, about: population}
  n0: {value: 1, unit: people, min: 0, max: N, about: initial cases}
  t0: {value: 0, unit: week, about: date of introduction}

states:
  S: N - n0
  I: n0

infected: [I]

flows:
  - S -> I: a*(1 + eps*cos(2*pi*t/T))*S*I/N
  - I -> S: b*I

outputs:
  lifetime: mean_extinction_time
  # The limit of log(lifetime)/N. These four sizes cancel the terms in 1, log N and 1/N.
  C: (with(log_extinction_rate, N=100) - 4*with(log_extinction_rate, N=200)
    + 5*with(log_extinction_rate, N=400) - 2*with(log_extinction_rate, N=800))/300
