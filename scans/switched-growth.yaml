model: switched-2x2
about: Growth from switching between two matrices that each decay
axes:
  T: {from: 0.01, to: 100, points: 256, scale: log}
  q: {from: 1, to: 4, points: 256}
outputs: [growth_rate]
