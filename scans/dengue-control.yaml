model: dengue-aquatic
about: R0 of dengue under control of larvae and of adult mosquitoes
axes:
  c_a: {from: 0, to: 1, points: 128}
  c_m: {from: 0, to: 0.2, points: 128}
outputs: [R0]
