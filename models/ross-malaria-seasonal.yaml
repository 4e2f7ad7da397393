# Bacaër et al., Matemática e Epidemias (2022), sections 9.4.1 and 9.5. The source gives the
# product aqh*m0 only, and neither N nor I0.
name: ross-malaria-seasonal
about: Ross's malaria model with a sinusoidal mosquito population
time_unit: year
period: 2*pi/w
start: t0

parameters:
  aq: {value: 20, unit: 1/year, min: 0, about: rate of bites that infect a person}
  aqh: {value: 20, unit: 1/year, min: 0, about: rate of bites that infect the mosquito}
  m0: {value: 25, min: 0, about: mean mosquitoes per person}
  mu: {value: 50, unit: 1/year, min: 0, about: death rate of mosquitoes}
  b: {value: 4, unit: 1/year, min: 0, about: recovery rate}
  e:
    value: 0.6
    about: seasonal amplitude of mosquitoes
    # Beyond these, mosquitoes would have to emerge at a negative rate.
    min: -mu/sqrt(mu^2 + w^2)
    max: mu/sqrt(mu^2 + w^2)
  w: {value: 2*pi, unit: rad/year, min: 0, about: angular frequency}
  t0: {value: 0, unit: year, about: date of introduction}
  N: {value: 10000, unit: people, min: 0, about: population}
  I0: {value: 1, unit: people, min: 0, max: N, about: initial cases}

define:
  p: m0*N*(1 + e*cos(w*t)) # all mosquitoes
  s: p - i # susceptible mosquitoes

states:
  i: 0 # infected mosquitoes
  S: N - I0
  I: I0

infected: [i, I]

flows:
  - -> i: aqh*s*I/N
  - i ->: mu*i
  - S -> I: aq*i*S/N
  - I -> S: b*I

outputs:
  R_cycle: R0^2 # from person to person
  # To second order in e (equation 9.51).
  R_cycle_order2: aq*aqh*m0/(mu*b)*(1 - mu*b/(w^2 + (mu + b)^2)*e^2/2)
