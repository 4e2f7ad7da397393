# Pereira (2010), chapter 4, after Lotka (1923). The values and the cosine season are additions.
name: ross-lotka
about: Ross's malaria model in Lotka's form, per head of the people
time_unit: day
period: T

parameters:
  bv: {value: 0.25, unit: 1/day, min: 0, about: bites per mosquito}
  fh: {value: 0.25, min: 0, max: 1, about: infectious share of infected people}
  fv: {value: 0.3, min: 0, max: 1, about: infectious share of infected mosquitoes}
  A: {value: 2, min: 0, about: mosquitoes per person}
  r: {value: 0.01, unit: 1/day, min: 0, about: recovery rate of people}
  rv: {value: 0, unit: 1/day, min: 0, about: recovery rate of mosquitoes}
  Mh: {value: 0, unit: 1/day, min: 0, about: death rate of people}
  Mv: {value: 0.1, unit: 1/day, min: 0, about: death rate of mosquitoes}
  e: {value: 0, min: -1, max: 1, about: seasonal amplitude of biting}
  T: {value: 365, unit: day, min: 0, about: period}
  x0: {value: 0.001, min: 0, max: 1, about: infected people at the start}
  y0: {value: 0, min: 0, about: infected mosquitoes at the start}

define:
  bites: bv*(1 + e*cos(2*pi*t/T))

states:
  x: x0   # people
  y: y0   # mosquitoes

infected: [x, y]

flows:
  - -> x: bites*fv*y*(1 - x)
  - -> y: bites*fh*x*(A - y)
  - x ->: (r + Mh)*x
  - y ->: (Mv + rv)*y
