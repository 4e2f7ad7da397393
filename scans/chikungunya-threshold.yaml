# How far mosquito control must go. The fit to Réunion is kmax = 0.171 and ratio = 0.06, where the
# threshold is kmax = 0.0506.
model: chikungunya-reunion
about: Epidemic threshold of chikungunya on Réunion
axes:
  kmax: {from: 0.01, to: 0.3, points: 192, scale: log}
  ratio: {from: 0.06, to: 1, points: 192}
outputs:
  - R0
