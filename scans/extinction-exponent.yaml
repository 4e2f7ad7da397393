# Bacaër et al. (2022), Fig. 19.3. The lifetime of infection grows like exp(C*N).
model: sis-stochastic-periodic
about: Seasons shorten the lifetime of infection
axes:
  eps: {from: 0, to: 1, points: 21}
outputs:
  - C
