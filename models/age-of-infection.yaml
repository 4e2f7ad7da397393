# Bacaër et al., Matemática e Epidemias (2022), sections 3.2 and 4.5, which keep infectivity and
# recovery general. The falling exponential, the gamma stay and the values are an example.
name: age-of-infection
about: The linear start of an epidemic whose infectivity falls with the time since infection
time_unit: day

parameters:
  a: {value: 0.8, unit: 1/day, min: 0, about: contact rate of a new case}
  g: {value: 0.1, unit: 1/day, about: rate at which infectivity falls}
  b: {value: 0.25, unit: 1/day, min: 0, about: one over the mean infectious period}
  k: {value: 3, min: 0, about: shape of the infectious period}

define:
  incidence: a*by_age(I, exp(-g*age))
  shape: min(k, 1e30) # keeps stop_ratio finite

states:
  I: 1
  R: 0

infected: [I]

flows:
  - -> I: incidence
  - I -> R: {after: 1/b, shape: k}

outputs:
  # (I + R)/R during exponential growth: the factor by which R still grows if all contact stops.
  stop_ratio: exp(shape*log1p(growth_rate/(shape*b)))
