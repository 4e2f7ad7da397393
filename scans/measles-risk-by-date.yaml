# Bacaër et al. (2022), Fig. 17.4. Month 0 is January.
model: measles-seir-linear
about: Outbreak risk from one measles case
axes:
  t0: {from: 0, to: 12, points: 361}
outputs:
  - from_E: survival(E)
  - from_I: survival(I)
