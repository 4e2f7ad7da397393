# Bacaër et al., Matemática e Epidemias (2022), section 18.2.2.
name: vector-host-2type
about: Infected vectors and people, with a sinusoidal vector density
period: T
start: s0*T

parameters:
  alpha: {value: 3, min: 0, about: mean rate at which a person infects vectors}
  beta: {value: 2, min: 0, about: death rate of vectors}
  gamma: {value: 1, min: 0, about: rate at which a vector infects people}
  delta: {value: 1, min: 0, about: recovery rate of people}
  k: {value: 0.75, min: -1, max: 1, about: seasonal amplitude}
  T: {value: 1000, min: 0, about: period}
  s0: {value: 0, unit: period, about: date of introduction}
  type: {value: 1, min: 1, max: 2, about: state of the first case}
  n: {value: inf, unit: period, min: 0, about: horizon}

states:
  V: type == 1
  H: type == 2

infected: [V, H]

flows:
  - -> V: alpha*(1 + k*cos(2*pi*t/T))*H
  - -> H: gamma*V
  - V ->: beta*V
  - H ->: delta*H

outputs:
  dies_out: extinction(horizon=n*T)
