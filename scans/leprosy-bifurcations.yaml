# Two endemic states are born on the fold curve, and the upper one is unstable as far as the Hopf
# curve. The curves meet in a Bogdanov-Takens point at lam = 0.00784, k = 243.7.
model: leprosy-5
about: Endemic states of leprosy with nonlinear incidence
axes:
  lam: {from: 0, to: 0.012, points: 256}
  k: {from: 150, to: 1000, points: 256}
outputs:
  - equilibria
  - stability: max_re
