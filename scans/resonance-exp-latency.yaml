# Fig. 11.2 of Bacaër et al., Matemática e Epidemias (2022). With an exponential latency, forcing
# only ever slows the epidemic. At nu = 1 this model is seir-exp-latency with L = 1/c, which lets
# the axis start at 0.
model: seir-gamma-latency
about: Growth rate of an SEIR epidemic with an exponential latency
set: {nu: 1}
axes:
  L: {from: 0, to: 2.5, points: 501}
  e: [0, 0.5, 1]
outputs:
  - growth_rate
