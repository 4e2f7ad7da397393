# Vieira (2011), Figs. 3.5 and 3.6. The contour of the stability map is the Hopf curve.
model: vzv-capacity
about: Stability of endemic chickenpox and shingles
axes:
  beta: {from: 0.8, to: 0.98, points: 256}
  phi: {from: 0.1, to: 0.3, points: 256}
outputs:
  - stability: max_re
