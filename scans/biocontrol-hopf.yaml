# Vieira (2011), Fig. 2.5. The contour is the Hopf curve; the source keeps to k2 <= k1.
model: biocontrol
about: Stability of the leaf miner with its parasitoid
axes:
  k1: {from: 1e-5, to: 0.004, points: 256}
  k2: {from: 1e-5, to: 0.004, points: 256}
outputs:
  - stability
