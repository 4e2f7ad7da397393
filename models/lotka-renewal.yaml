# Lotka's renewal equation, as in Tchouaga (2016), equations 1.3-1.8, which keep fertility and
# mortality general. Births take the place of infections, so R0 is the net reproduction rate.
name: lotka-renewal
about: A population with constant mortality, and constant fertility between two ages
time_unit: year

parameters:
  b0: {value: 0.08, unit: 1/year, min: 0, about: fertility}
  a1: {value: 15, unit: year, min: 0, about: first fertile age}
  a2: {value: 45, unit: year, min: a1, about: last fertile age}
  mu: {value: 0.015, unit: 1/year, min: 0, about: death rate}

states:
  young: 1
  fertile: 0
  old: 0

infected: [young, fertile]

flows:
  - -> young: {rate: b0*fertile, name: births}
  - young -> fertile: {after: a1}
  - fertile -> old: {after: a2 - a1}
  - young ->: mu*young
  - fertile ->: mu*fertile
  - old ->: mu*old
