# Bacaër et al. (2022), section 5.1.2.
name: two-patch
parameters: {a1: 2, a2: 0.5, b1: 1, b2: 1, c1: 0.3, c2: 0.1}
states: {I1: 1, I2: 0}
infected: [I1, I2]
equations:
  I1: (a1 - b1 - c1)*I1 + c2*I2
  I2: (a2 - b2 - c2)*I2 + c1*I1
new_infections: {I1: a1*I1, I2: a2*I2}
