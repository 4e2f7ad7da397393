# The left of the map is stiff.
model: dengue-sei-seir
about: Peak of dengue as the mosquitoes become faster
axes:
  eps_v: {from: 1e-8, to: 1, points: 96, scale: log}
  sigma2: {from: 0.1, to: 2, points: 96}
outputs:
  - peak_Hi: peak(Hi, until=730)
