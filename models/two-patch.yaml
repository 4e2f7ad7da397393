# Bacaër et al., Matemática e Epidemias (2022), section 5.1.2. The values are additions.
name: two-patch
about: The first cases in two patches with travel between them

parameters:
  a1: {value: 2, min: 0, about: infection rate in patch 1}
  a2: {value: 0.5, min: 0, about: infection rate in patch 2}
  b1: {value: 1, min: 0, about: recovery rate in patch 1}
  b2: {value: 1, min: 0, about: recovery rate in patch 2}
  c1: {value: 0.3, min: 0, about: rate of leaving patch 1}
  c2: {value: 0.1, min: 0, about: rate of leaving patch 2}

states:
  I1: 1
  I2: 0

infected: [I1, I2]

flows:
  - -> I1: a1*I1
  - -> I2: a2*I2
  - I1 -> I2: c1*I1
  - I2 -> I1: c2*I2
  - I1 ->: b1*I1
  - I2 ->: b2*I2

outputs:
  dies_out: extinction
