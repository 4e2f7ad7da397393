# The curves of leprosy-bifurcations.yaml, each to the full tolerance. There is no Hopf point
# beyond lam = 0.00784.
model: leprosy-5
about: Fold and Hopf points of leprosy with nonlinear incidence
axes:
  lam: {from: 0, to: 0.012, points: 128}
outputs:
  - fold_k: fold(k, 100, 2000)
  - hopf_k: hopf(k, 100, 2000)
  - l1: hopf_l1(k, 100, 2000)
