# The strains coexist where each can invade the other: a wedge that opens as their seasons part.
model: sis-two-strain
about: Coexistence of two seasonal strains
axes:
  a2: {from: 11, to: 70, points: 256}
  psi2: {from: 0, to: pi, points: 256}
outputs:
  - slower_invasion: min(invasion_rate_1, invasion_rate_2)
contours: [0]
