# Bacaër et al. (2022), Fig. 18.1. A short period averages the seasons, and a long one follows them.
model: birth-death-periodic
about: Outbreak risk under fast and slow seasons
set: {k: 0.5}
axes:
  s0: {from: 0, to: 1, points: 401}
  T: [0.5, 50]
outputs:
  - risk
