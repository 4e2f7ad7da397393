# Where the season travels along the line, infection can follow it from town to town. The towns and
# their links are synthetic.
model: patches-seasonal
about: R0 in a line of towns whose seasons are shifted (synthetic links)
axes:
  lag: {from: 0, to: 4, points: 96}
  m: {from: 0.001, to: 1, points: 48, scale: log}
outputs: [R0]
