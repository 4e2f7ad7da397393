# Bacaër et al., Matemática e Epidemias (2022), section 16.2. The values are additions.
name: sis-two-strain
about: Two SIS strains with seasons of their own, in fractions of the population
time_unit: year
period: 1

parameters:
  a1: {value: 30, unit: 1/year, min: 0, about: mean contact rate of strain 1}
  e1: {value: 0.8, min: -1, max: 1, about: its seasonal amplitude}
  psi1: {value: 0, unit: rad, about: its phase}
  b1: {value: 9, unit: 1/year, min: 0, about: its recovery rate}
  a2: {value: 27, unit: 1/year, min: 0, about: mean contact rate of strain 2}
  e2: {value: 0.8, min: -1, max: 1, about: seasonal amplitude of strain 2}
  psi2: {value: pi, unit: rad, about: phase of strain 2}
  b2: {value: 9, unit: 1/year, min: 0, about: recovery rate of strain 2}
  mu: {value: 1, unit: 1/year, min: 0, about: birth and death rate}
  i1: {value: 0.01, min: 0, about: fraction with strain 1 at first}
  i2: {value: 0.01, min: 0, about: fraction with strain 2 at first}

states:
  S: 1 - i1 - i2
  I1: i1
  I2: i2

infected: [I1, I2]

flows:
  - S -> I1: a1*(1 + e1*cos(2*pi*t + psi1))*S*I1
  - S -> I2: a2*(1 + e2*cos(2*pi*t + psi2))*S*I2
  - I1 -> S: (b1 + mu)*I1   # a newborn takes the place of each who dies
  - I2 -> S: (b2 + mu)*I2

outputs:
  invasion_rate_1: growth_rate(infected=I1, resident=orbit)
  invasion_rate_2: growth_rate(infected=I2, resident=orbit)
