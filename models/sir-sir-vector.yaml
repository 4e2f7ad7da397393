# Bacaër et al., Matemática e Epidemias (2022), Remark 14.1, which gives no parameter values.
name: sir-sir-vector
about: SIR hosts (1) and SIR vectors (2) with a sinusoidal biting rate, in numbers
time_unit: month
period: T
start: t0

parameters:
  a: {value: 10, unit: 1/month, min: 0, about: mean biting rate}
  b1: {value: 5, unit: 1/month, min: 0, about: recovery rate of hosts}
  b2: {value: 4, unit: 1/month, min: 0, about: recovery rate of vectors}
  e: {value: 0.3, min: -1, max: 1, about: seasonal amplitude of biting}
  T: {value: 12, unit: month, min: 0, about: period}
  t0: {value: 2, unit: month, about: date of introduction}
  N1: {value: 10000, min: 0, about: number of hosts}
  N2: {value: 20000, min: 0, about: number of vectors}
  I10: {value: 1, min: 0, max: N1, about: hosts infected at first}
  I20: {value: 0, min: 0, max: N2, about: vectors infected at first}

define:
  biting: a*(1 + e*cos(2*pi*t/T))

states:
  S1: N1 - I10
  I1: I10
  R1: 0
  S2: N2 - I20
  I2: I20
  R2: 0

infected: [I1, I2]

flows:
  # As in the source, both forces of infection are divided by N2.
  - S1 -> I1: biting*S1*I2/N2
  - I1 -> R1: b1*I1
  - S2 -> I2: biting*S2*I1/N2
  - I2 -> R2: b2*I2

outputs:
  R_cycle: R0^2 # from host to host
  final_size_1: final_size(S1)/N1
  final_size_2: final_size(S2)/N2
