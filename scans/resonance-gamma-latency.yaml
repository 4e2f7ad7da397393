# Fig. 11.4 of Bacaër et al., Matemática e Epidemias (2022). Weak forcing speeds the epidemic up
# where alpha is positive, which takes a narrow distribution of the latency. The source's second
# axis is 1/nu.
model: seir-gamma-latency
about: Where an SEIR epidemic with a gamma latency resonates
axes:
  L: {from: 0, to: 3, points: 384}
  nu: {from: 1, to: 1000, points: 256, scale: log}
outputs:
  - alpha
contours: [0]
