# Fig. 11.3 of Bacaër et al., Matemática e Epidemias (2022). At e = 1 the growth rate peaks at 0.427
# near L = 0.83, against 0.165 without forcing, and again a period later.
model: seir-fixed-latency
about: Growth of an SEIR epidemic with a fixed latency
axes:
  L: {from: 0, to: 2.5, points: 501}
  e: [0, 0.5, 1]
outputs:
  - growth_rate
  - alpha
