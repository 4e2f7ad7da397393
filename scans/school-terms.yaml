model: measles-term-time
about: R0 of measles by term-time amplitude and summer holiday, with a stand-in calendar
set: {v: 0.935}
axes:
  e: {from: 0, to: 1, points: 128}
  summer: {from: 0, to: 100, points: 128}
outputs: [R0]
