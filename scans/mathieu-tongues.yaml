# The oscillator is unstable in tongues that touch q = 0 at a = 1, 4, 9, ...
model: mathieu
about: Instability tongues of Mathieu's equation
axes:
  a: {from: -2, to: 10, points: 512}
  q: {from: 0, to: 5, points: 256}
outputs:
  - growth_rate
