# Vieira (2011), Example 1.1. The Hopf point is at a = 0, with l1 = 2*s/w.
name: hopf-normal-form
about: The normal form of a Hopf bifurcation

parameters:
  a: {value: 0.04, about: growth rate at the origin}
  w: {value: 1, about: angular frequency}
  s: {value: -1, about: sign of the cubic term}
  x0: {value: 0.1, about: x at the start}

define:
  square: x^2 + y^2

states:
  x: x0
  y: 0

equations:
  x: a*x - w*y + s*x*square
  y: w*x + a*y + s*y*square
