# The ranges are illustrative: they lie around the values of the shipped model.
model: seir-seasonal
about: What decides the final size of a seasonal SEIR epidemic
study: {method: sobol, samples: 16384, seed: 1, second_order: true}
factors:
  a: {uniform: [120, 200]}
  b: {normal: [100, 8], min: 70, max: 130}
  c: {lognormal: [log(365/4), 0.3]}
  e: {triangular: [0, 0.3, 0.6]}
  t0: {uniform: [0, 1]}
  i: {loguniform: [1e-6, 1e-3]}
outputs: [final_size]
