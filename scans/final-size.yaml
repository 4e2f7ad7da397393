# Fig. 13.4 of Bacaër et al., Matemática e Epidemias (2022). R0 is 1.5 everywhere, yet between 37%
# and 94% of the population is infected. The valley at t0 = 0.18 needs 400 columns or more.
model: sir-seasonal
about: Final size of a seasonal SIR epidemic with R0 = 1.5
set: {a: 150, b: 100, i: 1e-4}
axes:
  t0: {from: 0, to: 1, points: 512}
  e: {from: 0, to: 1, points: 512}
outputs:
  - final_size
contours: [0.5, 0.7, 0.9]
