# Bacaër et al., Matemática e Epidemias (2022), equation 6.8. The values are additions.
name: matrix-two-season
about: One stage in two seasons
time: discrete
period: 2
start: t0

parameters:
  A0: {value: 1.5, min: 0, about: births per head at even dates}
  A1: {value: 0.3, min: 0, about: births per head at odd dates}
  B0: {value: 0.4, min: 0, about: share that survives at even dates}
  B1: {value: 0.7, min: 0, about: share that survives at odd dates}
  t0: {value: 0, about: date of introduction}
  n0: {value: 1, min: 0, about: initial number}

define:
  A: if(mod(t, 2) == 0, A0, A1)
  B: if(mod(t, 2) == 0, B0, B1)

states:
  I: n0

infected: [I]

equations:
  I: A*I + B*I

new_infections:
  I: A*I

outputs:
  lambda: exp(growth_rate)   # the growth factor per step
