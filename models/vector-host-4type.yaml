# Bacaër et al., Matemática e Epidemias (2022), section 18.2.3.
name: vector-host-4type
about: Latent and infectious vectors and people, with a sinusoidal vector density
period: T
start: s0*T

parameters:
  psi: {value: 3, min: 0, about: mean rate at which a person infects vectors}
  gamma: {value: 1, min: 0, about: rate at which vectors become infectious}
  mu: {value: 1, min: 0, about: death rate of vectors}
  beta: {value: 1, min: 0, about: rate at which a vector infects people}
  delta: {value: 1, min: 0, about: rate at which people become infectious}
  alpha: {value: 1, min: 0, about: recovery rate of people}
  k: {value: 0.75, min: -1, max: 1, about: seasonal amplitude}
  T: {value: 2000, min: 0, about: period}
  s0: {value: 0, unit: period, about: date of introduction}
  type: {value: 1, min: 1, max: 4, about: state of the first case}
  n: {value: inf, unit: period, min: 0, about: horizon}

states:
  Ev: type == 1
  Iv: type == 2
  Eh: type == 3
  Ih: type == 4

infected: [Ev, Iv, Eh, Ih]

flows:
  - -> Ev: psi*(1 + k*cos(2*pi*t/T))*Ih
  - Ev -> Iv: gamma*Ev
  - Ev ->: mu*Ev
  - Iv ->: mu*Iv
  - -> Eh: beta*Iv
  - Eh -> Ih: delta*Eh
  - Ih ->: alpha*Ih

outputs:
  dies_out: extinction(horizon=n*T)
