# Tchouaga (2016), equation 1.2. The values are additions.
name: sir-vital
about: SIR with births and deaths, in people
time_unit: day

parameters:
  beta: {value: 0.5, unit: 1/day, min: 0, about: contact rate}
  gamma: {value: 0.2, unit: 1/day, min: 0, about: recovery rate}
  mu: {value: 4e-5, unit: 1/day, min: 0, about: birth and death rate}
  N: {value: 1e6, min: 0, about: population}
  I0: {value: 1, min: 0, max: N, about: initial cases}

states:
  S: N - I0
  I: I0
  R: 0

infected: [I]

flows:
  - -> S: mu*N
  - S -> I: beta*S*I/N
  - I -> R: gamma*I
  - S ->: mu*S
  - I ->: mu*I
  - R ->: mu*R

outputs:
  prevalence: equilibrium(I/N)
