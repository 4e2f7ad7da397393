# The cascade of Aron and Schwartz (1984): 1, 2, 4, 8 ... years, and chaos from e = 0.27.
model: seir-measles
about: The road of measles to chaos
axes:
  e: {from: 0, to: 0.4, points: 1024}
outputs:
  - yearly: strobe(I, 128)
