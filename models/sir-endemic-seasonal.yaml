# Bacaër et al., Matemática e Epidemias (2022), equations 16.1-16.3 and Fig. 16.1, which is chaotic.
name: sir-endemic-seasonal
about: SIR with births and a sinusoidal contact rate, in fractions of the population
time_unit: year
period: 1

parameters:
  a: {value: 60, unit: 1/year, min: 0, about: mean contact rate}
  e: {value: 0.5, min: -1, max: 1, about: seasonal amplitude of contact}
  b: {value: 50, unit: 1/year, min: 0, about: recovery rate}
  mu: {value: 1, unit: 1/year, min: 0, about: birth and death rate}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infected at first}

states:
  S: 1 - i
  I: i
  R: 0

infected: [I]

flows:
  - -> S: mu
  - S -> I: a*(1 + e*cos(2*pi*t))*S*I
  - I -> R: b*I
  - S ->: mu*S
  - I ->: mu*I
  - R ->: mu*R
