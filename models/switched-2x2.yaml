# Bacaër et al., Matemática e Epidemias (2022), section 18.2.4. Either matrix alone makes the states
# decay, and yet they grow when the two take turns.
name: switched-2x2
about: Two linear states whose couplings swap every half period
period: T

parameters:
  p: {value: 0.5, min: 0, about: one coupling}
  q: {value: 3, min: 0, about: the other coupling}
  d1: {value: 1, min: 0, about: exit rate of I1}
  d2: {value: 2, min: 0, about: exit rate of I2}
  T: {value: 1, min: 0, about: period}

define:
  first_half: mod(t, T) < T/2

states:
  I1: 1
  I2: 0

infected: [I1, I2]

# The source names no new infections. Here both couplings are.
flows:
  - -> I1: if(first_half, p, q)*I2
  - -> I2: if(first_half, q, p)*I1
  - I1 ->: d1*I1
  - I2 ->: d2*I2

outputs:
  multiplier: floquet_multiplier
