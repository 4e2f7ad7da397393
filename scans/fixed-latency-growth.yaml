# Fig. 10.2 of Bacaër et al., Matemática e Epidemias (2022). The growth rate peaks just before each
# whole number of periods, where all the curves meet.
model: seis-fixed-latency
about: Growth rate of a seasonal SEIS epidemic with a fixed latency
axes:
  L: {from: 0, to: 2, points: 801}
  e: [0, 0.25, 0.5, 0.75, 1]
outputs:
  - growth_rate
