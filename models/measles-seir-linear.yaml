# Bacaër et al., Matemática e Epidemias (2022), section 17.3. Month 0 is January 2008, and a month
# has 30 days. The states are on the scale of reported cases.
name: measles-seir-linear
about: The start of a measles outbreak, as a linear SEIR model with a sinusoidal contact rate
time_unit: month
period: 12
start: t0

parameters:
  a: {value: 6.42, unit: 1/month, min: 0, about: mean rate of contact with susceptibles}
  eps: {value: 0.33, min: -1, max: 1, about: seasonal amplitude of contact}
  phase: {value: -0.07, unit: year, about: date of the most contact}
  c: {value: 3.75, unit: 1/month, min: 0, about: rate of becoming infectious}
  b: {value: 6, unit: 1/month, min: 0, about: recovery rate}
  mu: {value: 1/840, unit: 1/month, min: 0, about: death rate}
  t0: {value: 0, unit: month, about: date of introduction}
  E0: {value: 3, unit: people, min: 0, about: initial latent cases}
  I0: {value: 2, unit: people, min: 0, about: initial infectious cases}
  horizon: {value: inf, unit: month, min: 0, about: time for which the line must last}

define:
  contact: a*(1 + eps*cos(2*pi*(t/12 - phase)))
  incidence: b*I # reported cases per month

states:
  E: E0
  I: I0

infected: [E, I]

flows:
  - -> E: contact*I
  - E -> I: c*E
  - E ->: mu*E
  - I ->: (b + mu)*I
