model: mosquito-aquatic
about: Offspring number of mosquitoes with seasonal egg laying
axes:
  delta: {from: 0.05, to: 11.2, points: 128, scale: log}
  e_delta: {from: 0, to: 1, points: 128}
outputs: [RM]
