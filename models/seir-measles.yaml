# Aron and Schwartz (1984), J. Theor. Biol. 110:665. The recovered are left out, as there.
name: seir-measles
about: Seasonally forced measles, in fractions of the population
time_unit: year
period: 1

parameters:
  a: {value: 1800, unit: 1/year, min: 0, about: mean contact rate}
  e: {value: 0.28, min: -1, max: 1, about: seasonal amplitude of contact}
  c: {value: 35.84, unit: 1/year, min: 0, about: rate of becoming infectious}
  b: {value: 100, unit: 1/year, min: 0, about: recovery rate}
  mu: {value: 0.02, unit: 1/year, min: 0, about: birth and death rate}
  S0: {value: 0.0658, min: 0, about: susceptible at the start}
  E0: {value: 0.0007, min: 0, about: exposed at the start}
  I0: {value: 0.0002, min: 0, about: infectious at the start}

define:
  contact: a*(1 + e*cos(2*pi*t))

states:
  S: S0
  E: E0
  I: I0

infected: [E, I]

flows:
  - -> S: mu
  - S -> E: contact*S*I
  - E -> I: c*E
  - S ->: mu*S
  - E ->: mu*E
  - I ->: (b + mu)*I
