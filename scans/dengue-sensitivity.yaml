# The ranges of Table 2.1 in Tchouaga (2016), each taken as uniform, without control. Where the
# mosquitoes cannot persist, R0 is 0.
model: dengue-aquatic
about: What decides R0 of dengue, over the published ranges
study: {method: sobol, samples: 16384, seed: 1}
factors:
  b: {uniform: [0, 1]}
  k: {uniform: [0, 1]}
  delta: {uniform: [0, 11.2]}
  gamma_m: {uniform: [0, 0.19]}
  mu_a: {uniform: [0.01, 0.047]}
  mu_m: {uniform: [0.02, 0.09]}
  theta_m: {uniform: [0.02, 0.2]}
  mu_h: {uniform: [0.0143/365, 0.0167/365]}
  theta_h: {uniform: [0.083, 0.17]}
  alpha_h: {uniform: [0.083, 0.52]}
outputs:
  - R0: frozen(R0)  # the table has no seasons, and constant rates are solved far faster
