# Kermack and McKendrick's general model, as in Tchouaga (2016), equations 1.9-1.13, which keep the
# infectivity general. Here it is R0 times a gamma density, which is the same as if every case did
# all its infecting at the end of a gamma stay.
name: km-infection-age
about: Kermack and McKendrick's epidemic with a gamma-distributed generation time, in fractions
time_unit: day

parameters:
  R0: {value: 2.5, min: 0, about: basic reproduction number}
  n: {value: 3, min: 0, about: shape of the generation time}
  Tg: {value: 10, unit: day, min: 0, about: mean generation time}
  i: {value: 1e-4, min: 0, max: 1, about: fraction infected at first}

states:
  S: 1 - i
  I: i
  R: 0

infected: [I]

flows:
  - S -> I: R0*S*exits
  - I -> R: {after: Tg, shape: n, name: exits}

outputs:
  attack_rate: final_size
