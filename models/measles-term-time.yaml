# SEIR measles with contacts that are higher in school terms. The calendar is a stand-in that
# resembles an English school year, and the rates are round values typical of measles.
name: measles-term-time
about: Measles with term-time contacts and a stand-in school calendar
time_unit: day
period: 365
start: t0

parameters:
  a: {value: 3.4, unit: 1/day, min: 0, about: mean contact rate}
  e: {value: 0.25, min: 0, max: 1, about: term-time amplitude}
  c: {value: 1/8, unit: 1/day, min: 0, about: rate of becoming infectious}
  b: {value: 1/5, unit: 1/day, min: 0, about: recovery rate}
  mu: {value: 1/(50*365), unit: 1/day, min: 0, about: birth and death rate}
  v: {value: 0.9, min: 0, max: 1, about: share vaccinated at birth}
  summer: {value: 52, unit: day, min: 0, max: 100, about: length of the summer holiday}
  t0: {value: 0, unit: day, about: date of the first cases}
  i: {value: 1e-6, min: 0, about: share infectious at the start}

tables:
  school:   # 1 in term and -1 in the holidays, from each day on; day 0 is 1 January
    times: [6, 100, 115, 252 - summer, 252, 300, 307, 356]
    values: [1, -1, 1, -1, 1, -1, 1, -1]
    interpolation: step

define:
  mean_school: 1 - 2*(37 + summer)/365
  contact: a*(1 + e*school(t))/(1 + e*mean_school)

states:
  S: 1 - v - i
  E: 0
  I: i
  R: v

infected: [E, I]

flows:
  - -> S: (1 - v)*mu
  - -> R: v*mu
  - S -> E: contact*S*I
  - E -> I: c*E
  - I -> R: b*I
  - S ->: mu*S
  - E ->: mu*E
  - I ->: mu*I
  - R ->: mu*R

disease_free: {S: 1 - v, R: v}
