model: dengue-fast-host
about: Growth rate of dengue with fast people
axes:
  c_m: {from: 0, to: 0.5, points: 128}
  sigma2: {from: 0.1, to: 2, points: 128}
outputs: [growth_rate]
