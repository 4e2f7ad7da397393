model: plague-bombay-reduced
about: Rat-to-rat reproduction number of plague without free fleas, with a stand-in temperature
axes:
  th0: {from: 77, to: 83, points: 128}
  pi0: {from: 0.5, to: 1, points: 128}
outputs:
  - R_rats: type_R(I)
