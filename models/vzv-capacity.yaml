# Vieira (2011), equations 3.11 and 3.12 and Table 3.2. It is stiff and badly scaled, and its
# shingles term is negative at the equilibrium. The initial state is an addition.
name: vzv-capacity
about: Chickenpox and shingles with capacities for cases
time_unit: day

parameters:
  mu: {value: 1/25560, unit: 1/day, min: 0, about: birth and death rate}
  gv: {value: 1/7, unit: 1/day, min: 0, about: recovery from chickenpox}
  N: {value: 100000, min: 0, about: population}
  beta: {value: 0.9, unit: 1/day, min: 0, about: transmission by chickenpox}
  phi: {value: 0.2, unit: 1/day, min: 0, about: transmission by shingles}
  alpha: {value: 1/18000, unit: 1/day, min: 0, about: rate of reactivation}
  gz: {value: 1/21, unit: 1/day, min: 0, about: recovery from shingles}
  c1: {value: N/100, min: 0, about: capacity for chickenpox}
  c2: {value: N/10000, min: 0, about: capacity for shingles}
  S_0: {value: 0.99*N, min: 0, about: susceptible at the start}
  Iv_0: {value: 0.01*N, min: 0, about: chickenpox cases at the start}

define:
  cases: beta*S*(1 - Iv/c1)*Iv + phi*S*(1 - Iz/c2)*Iz

states:
  S: S_0
  Iv: Iv_0   # chickenpox
  Rv: 0      # carriers
  Iz: 0      # shingles

infected: [Iv, Rv, Iz]

equations:
  S: mu*(N - S) - beta*S*Iv - phi*S*Iz
  Iv: cases - (mu + gv)*Iv
  Rv: gv*Iv - (mu + alpha)*Rv
  Iz: alpha*Rv - (mu + gz)*Iz

new_infections: {Iv: cases}

disease_free: {S: N}
