# Tchouaga (2016), equations 1.14 and 1.15. The values are additions. A step is a generation.
name: next-generation-matrix
about: Two types of case with a given next-generation matrix
time: discrete
time_unit: generation

parameters:
  K11: {value: 1.2, min: 0, about: cases of type 1 from one of type 1}
  K12: {value: 0.5, min: 0, about: cases of type 1 from one of type 2}
  K21: {value: 0.3, min: 0, about: cases of type 2 from one of type 1}
  K22: {value: 0.7, min: 0, about: cases of type 2 from one of type 2}

states:
  I1: 1
  I2: 0

infected: [I1, I2]

equations:
  I1: K11*I1 + K12*I2
  I2: K21*I1 + K22*I2

new_infections:
  I1: K11*I1 + K12*I2
  I2: K21*I1 + K22*I2
