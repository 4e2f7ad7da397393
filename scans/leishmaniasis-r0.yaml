model: leishmaniasis-gamma
about: R0 of leishmaniasis by incubation time, with a stand-in sandfly season
axes:
  mean: {from: 2, to: 18, points: 97}
  sd: [1, 1.5, 3]
outputs: [R0]
