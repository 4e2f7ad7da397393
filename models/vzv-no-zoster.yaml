# Vieira (2011), equation 3.10. The virus does not die out: it returns from a trough of 1e-131.
name: vzv-no-zoster
about: Chickenpox without shingles
time_unit: day

parameters:
  mu: {value: 1/25560, unit: 1/day, min: 0, about: birth and death rate}
  gv: {value: 1/7, unit: 1/day, min: 0, about: recovery from chickenpox}
  N: {value: 1, min: 0, about: population}
  beta: {value: 0.899, unit: 1/day, min: 0, about: transmission by chickenpox}
  S_0: {value: 0.99*N, min: 0, about: susceptible at the start}
  Iv_0: {value: 0.01*N, min: 0, about: chickenpox cases at the start}

states:
  S: S_0
  Iv: Iv_0

infected: [Iv]

flows:
  - -> S: mu*N
  - S -> Iv: beta*S*Iv
  - S ->: mu*S
  - Iv ->: (mu + gv)*Iv

disease_free: {S: N}
