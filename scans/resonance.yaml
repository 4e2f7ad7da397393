# Forcing speeds an epidemic up where the latency is a little under a whole number of periods, and
# slows it down elsewhere. The model is that of section 11.4.4 of Bacaër et al., Matemática e
# Epidemias (2022).
model: seir-fixed-latency
about: Resonance of an SEIR epidemic with a fixed latency
set: {b: 3.5}
axes:
  L: {from: 0, to: 3, points: 512}
  e: {from: 0, to: 1, points: 192}
  a: [2.8, 4.2, 7, 10.5]
outputs:
  - gain: growth_rate - with(growth_rate, e=0)
  - R0
