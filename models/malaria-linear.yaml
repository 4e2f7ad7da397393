# Bacaër et al., Matemática e Epidemias (2022), section 5.1.2. The values are additions.
name: malaria-linear
about: The first cases of malaria in people and mosquitoes
time_unit: day

parameters:
  a: {value: 0.3, unit: 1/day, min: 0, about: biting rate}
  b1: {value: 0.05, unit: 1/day, min: 0, about: recovery rate of people}
  b2: {value: 0.1, unit: 1/day, min: 0, about: death rate of mosquitoes}
  N1: {value: 1000, min: 0, about: people}
  N2: {value: 2000, min: 0, about: mosquitoes}

states:
  I1: 1   # people
  I2: 0   # mosquitoes

infected: [I1, I2]

flows:
  - -> I1: a*I2
  - -> I2: a*N2/N1*I1
  - I1 ->: b1*I1
  - I2 ->: b2*I2

outputs:
  dies_out: extinction
