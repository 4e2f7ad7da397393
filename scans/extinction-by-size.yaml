# Bacaër et al. (2022), Fig. 19.2. The slopes are 0.524, 0.364 and 0.225.
model: sis-stochastic-periodic
about: How long infection lasts in a finite population
axes:
  N: [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
  eps: [0.2, 0.5, 0.8]
outputs:
  - log_lifetime: -log_extinction_rate
