# Each contact rate takes one solve, which all dates share. Month 0 is January.
model: measles-seir-linear
about: Outbreak risk from one infectious measles case
axes:
  t0: {from: 0, to: 12, points: 512}
  a: {from: 5.5, to: 10, points: 512}
outputs:
  - risk: survival(I)
