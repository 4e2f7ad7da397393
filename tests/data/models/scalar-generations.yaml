# scalar-periodic with the generations 0 to 10 kept apart (Bacaër et al. 2022, Prop. 7.17).
name: scalar-generations
period: 2*pi/w
start: t0
parameters: {a0: 3, ea: 0.8, b0: 2, eb: 0.5, phib: 1, w: 2*pi, t0: 0.25}
define:
  a: a0*(1 + ea*cos(w*t))
  b: b0*(1 + eb*cos(w*t - phib))
states: {I0: 1, I1: 0, I2: 0, I3: 0, I4: 0, I5: 0, I6: 0, I7: 0, I8: 0, I9: 0, I10: 0}
equations:
  I0: -b*I0
  I1: a*I0 - b*I1
  I2: a*I1 - b*I2
  I3: a*I2 - b*I3
  I4: a*I3 - b*I4
  I5: a*I4 - b*I5
  I6: a*I5 - b*I6
  I7: a*I6 - b*I7
  I8: a*I7 - b*I8
  I9: a*I8 - b*I9
  I10: a*I9 - b*I10
