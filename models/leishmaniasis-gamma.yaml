# Bacaër et al., Matemática e Epidemias (2022), chapter 8: cutaneous leishmaniasis in Imintanoute,
# Morocco. The sandfly season p6 to p10 is a stand-in with the published mean, not field data.
name: leishmaniasis-gamma
about: Leishmaniasis with a gamma incubation and a stand-in sandfly season
time_unit: month
period: 12

parameters:
  N: {value: 800, min: 0, about: people}
  aqh: {value: 1.1, unit: 1/month, min: 0, about: transmission to sandflies}
  aqp: {value: 16230, unit: 1/month, min: 0, about: transmission to people at the sandflies' peak}
  mu: {value: 3, unit: 1/month, min: 0, about: death rate of sandflies}
  gamma: {value: 1/14.4, unit: 1/month, min: 0, about: loss of immunity}
  mean: {value: 6, unit: month, min: 0, about: mean incubation}
  sd: {value: 1.5, unit: month, min: 0, about: standard deviation of the incubation}
  p6: {value: 0.4, min: 0, about: sandflies on 1 July as a share of their peak}
  p7: {value: 1, min: 0, about: the same on 1 August}
  p8: {value: 0.3, min: 0, about: the same on 1 September}
  p9: {value: 0.3, min: 0, about: the same on 1 October}
  p10: {value: 0.1, min: 0, about: the same on 1 November}

define:
  survive: exp(-mu)

tables:
  # How many must be added in each month for the sandflies to pass through those counts.
  added:
    times: [5, 6, 7, 8, 9, 10]
    values: [p6, p7 - survive*p6, p8 - survive*p7, p9 - survive*p8, p10 - survive*p9, 0]
    interpolation: step

states:
  s: 0   # sandflies
  i: 0
  S: N - 1
  I: 1   # incubating, and infectious to sandflies
  R: 0

infected: [i, I]

flows:
  - -> s: mu*added(t)/(1 - survive)
  - s -> i: aqh*s*I/N
  - s ->: mu*s
  - i ->: mu*i
  - S -> I: aqp*i*S/N
  - I -> R: {after: mean, shape: (mean/sd)^2, name: cases}
  - R -> S: gamma*R

outputs:
  R_cycle: R0^2
