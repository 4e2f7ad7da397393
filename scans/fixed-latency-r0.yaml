# Fig. 10.1 of Bacaër et al., Matemática e Epidemias (2022). Seasons lower R0 for most latencies,
# but raise it from 1.2 to 1.9 when the latency is a little under the period. The curves repeat
# beyond L = 1.
model: seis-fixed-latency
about: R0 of a seasonal SEIS epidemic with a fixed latency
axes:
  L: {from: 0, to: 1, points: 401}
  e: [0, 0.25, 0.5, 0.75, 1]
outputs:
  - R0
