# Bacaër et al. (2022), section 16.2.
name: sis-two-strain
period: 1
parameters: {a1: 30, e1: 0.8, psi1: 0, b1: 9, a2: 27, e2: 0.8, psi2: pi, b2: 9, mu: 1, i1: 0.01, i2: 0.01}
states: {S: 1 - i1 - i2, I1: i1, I2: i2}
infected: [I1, I2]
flows:
  - S -> I1: a1*(1 + e1*cos(2*pi*t + psi1))*S*I1
  - S -> I2: a2*(1 + e2*cos(2*pi*t + psi2))*S*I2
  - I1 -> S: (b1 + mu)*I1
  - I2 -> S: (b2 + mu)*I2
