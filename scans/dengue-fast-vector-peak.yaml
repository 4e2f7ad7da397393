model: dengue-fast-vector
about: Peak of dengue with fast mosquitoes
axes:
  c_m: {from: 0, to: 0.3, points: 128}
  sigma2: {from: 0.1, to: 2, points: 128}
outputs:
  - peak_Hi: peak(Hi, until=730)
