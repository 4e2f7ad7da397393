# Bacaër et al., Matemática e Epidemias (2022), chapter 4: COVID-19 in France, from February 2020.
# The reopening is an addition.
name: seir-lockdown
about: SEIR epidemic whose contact rate a lockdown divides by q
time_unit: day

parameters:
  lam: {value: 0.225, unit: 1/day, about: growth rate before the lockdown}
  a: {value: (lam + b)*(1 + lam/c), unit: 1/day, min: 0, about: contact rate}
  b: {value: 1, unit: 1/day, min: 0, about: removal rate}
  c: {value: 0.25, unit: 1/day, min: 0, about: rate of becoming infectious}
  f: {value: 0.5, min: 0, max: 1, about: share of cases that are confirmed}
  N: {value: 65e6, min: 0, about: population}
  nE: {value: 1, min: 0, about: exposed at the start}
  nI: {value: 0, min: 0, about: infectious at the start}
  nR: {value: 0, min: 0, about: removed at the start}
  T: {value: 43.2, unit: day, about: date of the lockdown}
  q: {value: 1.7, min: 0, about: divisor of contacts in the lockdown}
  duration: {value: inf, unit: day, min: 0, about: length of the lockdown}
  R1T: {value: 5423, min: 0, about: confirmed cases on the day of the lockdown; for R1_after}
  theta: {value: 8, unit: day, min: 0, about: lead of the start on the lockdown; for R1_after}
  days: {value: 31, unit: day, min: 0, about: time since the lockdown; for R1_after}

define:
  contact: if(t >= T and t < T + duration, a/q, a)
  R: R1 + R2
  # On the growing mode, theta days before the count R1T.
  removed: exp(-lam*theta)*R1T/f

states:
  S: N - nE - nI - nR
  E: nE
  I: nI
  R1: f*nR         # confirmed
  R2: (1 - f)*nR   # unrecorded

infected: [E, I]

flows:
  - S -> E: contact*S*I/N
  - E -> I: c*E
  - I -> R1: f*b*I
  - I -> R2: (1 - f)*b*I

outputs:
  R0_from_growth: (1 + lam/b)*(1 + lam/c)
  R1_at_T: at(R1, T)
  attack_rate: final_size/N
  final_ratio: final_size/at(R, T)
  R1_after: >-
    with(at(R1, T + days), T=theta, nR=removed, nI=lam/b*removed, nE=(lam + b)/c*lam/b*removed)
