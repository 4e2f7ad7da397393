# Vieira (2011), Example 1.2. Two equilibria meet in a fold at b = 1.
name: fold-toxin
about: One state with a fold

parameters:
  b: {value: 0.8, about: root of the removal rate}
  y0: {value: 1, about: y at the start}

states:
  y: y0

equations:
  y: 2*y^2/(1 + y^2) - b^2*y

outputs:
  upper: equilibrium(y)
