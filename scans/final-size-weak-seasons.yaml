# Fig. 14.3 of Bacaër et al., Matemática e Epidemias (2022). Weak seasons enlarge the epidemic if
# its unforced peak falls in the high season. The curve is a sinusoid of amplitude 0.92. The source
# counts in months: a = 6 and b = 5.
model: sir-seasonal
about: Effect of weak seasons on the final size of an SIR epidemic
set: {a: 72, b: 60, e: 0, i: 1e-4}
axes:
  t0: {from: 0, to: 1, points: 201}
outputs:
  - slope: derivative(final_size, e)
