# Bacaër et al. (2022), Fig. 17.3: one case on 1 September.
model: measles-seir-linear
about: Chance that the line of one measles case lasts
set: {t0: 8}
axes:
  horizon: {from: 0, to: 60, points: 601}
outputs:
  - from_E: survival(E, horizon=horizon)
  - from_I: survival(I, horizon=horizon)
