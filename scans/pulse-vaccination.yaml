model: sir-pulse-vaccination
about: R0 of measles under vaccination campaigns
axes:
  T: {from: 0.25, to: 8, points: 256}
  p: {from: 0.1, to: 1, points: 256}
outputs: [R0]
