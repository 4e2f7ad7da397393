model: ross-lotka
about: R0 of malaria by mosquitoes per person and their biting rate
axes:
  A: {from: 0.01, to: 10, points: 128, scale: log}
  bv: {from: 0.05, to: 0.5, points: 128}
outputs: [R0]
