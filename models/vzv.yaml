# Vieira (2011), equations 3.1 and 3.2 and Table 3.1. Incidence is not divided by N. Those who have
# had shingles are left out, and the initial state is an addition.
name: vzv
about: Chickenpox and shingles
time_unit: day

parameters:
  mu: {value: 1/25560, unit: 1/day, min: 0, about: birth and death rate}
  gv: {value: 1/7, unit: 1/day, min: 0, about: recovery from chickenpox}
  N: {value: 1, min: 0, about: population}
  beta: {value: 0.899, unit: 1/day, min: 0, about: transmission by chickenpox}
  phi: {value: 9.99e-5, unit: 1/day, min: 0, about: transmission by shingles}
  alpha: {value: 1/18000, unit: 1/day, min: 0, about: rate of reactivation}
  gz: {value: 1/21, unit: 1/day, min: 0, about: recovery from shingles}
  S_0: {value: 0.99*N, min: 0, about: susceptible at the start}
  Iv_0: {value: 0.01*N, min: 0, about: chickenpox cases at the start}

states:
  S: S_0
  Iv: Iv_0   # chickenpox
  Rv: 0      # carriers
  Iz: 0      # shingles

infected: [Iv, Rv, Iz]

flows:
  - -> S: mu*N
  - S -> Iv: beta*S*Iv + phi*S*Iz
  - Iv -> Rv: gv*Iv
  - Rv -> Iz: alpha*Rv
  - S ->: mu*S
  - Iv ->: mu*Iv
  - Rv ->: mu*Rv
  - Iz ->: (mu + gz)*Iz

disease_free: {S: N}
