# Without seasons R0 is a/b, whatever the latency 1/c. With them it is lower, most of all when a
# generation lasts much less than the year.
model: seir-seasonal
about: R0 of a seasonal SEIR epidemic
set: {b: 100}
axes:
  e: {from: 0, to: 1, points: 96}
  c: {from: 2, to: 365, points: 96, scale: log}
  a: [105, 110, 115, 120]
outputs:
  - R0
