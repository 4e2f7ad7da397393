# Bacaër et al., Matemática e Epidemias (2022), sections 7.2-7.3, which keep the two rates general.
# Whatever their shapes, R0 = a0/b0 and the growth rate is a0 - b0.
name: scalar-periodic
about: One linear infected state with sinusoidal infection and recovery rates
period: 2*pi/w
start: t0

parameters:
  a0: {value: 3, min: 0, about: mean infection rate}
  ea: {value: 0.8, min: -1, max: 1, about: seasonal amplitude of infection}
  b0: {value: 2, min: 0, about: mean recovery rate}
  eb: {value: 0.5, min: -1, max: 1, about: seasonal amplitude of recovery}
  phib: {value: 1, unit: rad, about: phase lag of recovery}
  w: {value: 2*pi, min: 0, about: angular frequency}
  t0: {value: 0.25, about: date of introduction}

define:
  a: a0*(1 + ea*cos(w*t))
  b: b0*(1 + eb*cos(w*t - phib))

states:
  I: 1

infected: [I]

flows:
  - -> I: a*I
  - I ->: b*I
