# Bacaër et al., Matemática e Epidemias (2022), sections 17.1 and 18.1.
name: birth-death-periodic
about: Cases that infect at a sinusoidal rate and recover at a constant one
period: T
start: s0*T

parameters:
  a: {value: 3, min: 0, about: mean infection rate}
  b: {value: 1, min: 0, about: recovery rate}
  k: {value: 0.75, min: -1, max: 1, about: seasonal amplitude}
  T: {value: 100, min: 0, about: period}
  s0: {value: 0.25, unit: period, about: date of introduction}
  n0: {value: 1, min: 0, about: initial cases}
  horizon: {value: inf, min: 0, about: time for which the line must last}

states:
  I: n0

infected: [I]

flows:
  - -> I: a*(1 + k*cos(2*pi*t/T))*I
  - I ->: b*I

outputs:
  risk: survival(I, horizon=horizon)
