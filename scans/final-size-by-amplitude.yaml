# Fig. 14.2 of Bacaër et al., Matemática e Epidemias (2022). The first order in e holds for weak
# seasons only. The source counts in months: a = 10, b = 5 and t0 = 0.5, 2, 3.
model: sir-seasonal
about: Final size of a seasonal SIR epidemic with R0 = 2
set: {a: 120, b: 60, i: 1e-4}
axes:
  e: {from: 0, to: 1, points: 201}
  t0: [0.5/12, 2/12, 3/12]
outputs:
  - final_size
  - first_order: with(final_size, e=0) + e*with(derivative(final_size, e), e=0)
