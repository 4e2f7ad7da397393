# Bacaër et al. (2022), Fig. 18.2, at T = 100. As T grows, the risk jumps to 0 at s0 = 0.347,
# well before the bad season begins at 0.424.
model: birth-death-periodic
about: Outbreak risk before a bad season
axes:
  s0: {from: 0, to: 1, points: 801}
  T: [100, 1000]
outputs:
  - risk
