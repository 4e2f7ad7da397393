# Bacaër et al., Matemática e Epidemias (2022), sections 9.3.4 and 9.5. At the defaults the mean
# rates predict an epidemic (R0_averaged > 1), and there is none (R0 < 1).
name: two-stage-cyclic
about: Two linear infected states that infect each other, as hosts and vectors do
period: 2*pi/w

parameters:
  a1: {value: 0.3, min: 0, about: mean rate at which stage 1 infects}
  a2: {value: 1, min: 0, about: mean rate at which stage 2 infects}
  b1: {value: 0.3, min: 0, about: exit rate of stage 1}
  b2: {value: 0.99, min: 0, about: exit rate of stage 2}
  e: {value: 0.8, min: -1, max: 1, about: seasonal amplitude of a2}
  e1: {value: 0, min: -1, max: 1, about: seasonal amplitude of a1}
  phi1: {value: 0, unit: rad, about: phase lag of a1}
  w: {value: 1, min: 0, about: angular frequency}

states:
  I1: 1
  I2: 0

infected: [I1, I2]

flows:
  - -> I1: a2*(1 + e*cos(w*t))*I2
  - -> I2: a1*(1 + e1*cos(w*t - phi1))*I1
  - I1 ->: b1*I1
  - I2 ->: b2*I2

outputs:
  R_cycle: R0^2 # once round the loop
  # To second order in e, for e1 = 0 (equation 9.51).
  R_cycle_order2: a1*a2/(b1*b2)*(1 - b1*b2/(w^2 + (b1 + b2)^2)*e^2/2)
