# Fig. 15.2 of Bacaër et al., Matemática e Epidemias (2022). Fast forcing changes the final size by
# about as much as the first cases. The source counts in months: a = 15, b = 10 and T up to 0.25.
model: sir-seasonal
about: Effect of fast forcing on the final size of an SIR epidemic
set: {a: 180, b: 120, e: 1, psi: -pi/2}
axes:
  T: {from: 0.005/12, to: 0.25/12, points: 50}
  i: [1e-4, 2e-4]
outputs:
  - relative_shift: final_size/with(final_size, e=0) - 1
tol: 1e-10 # the shift is a small difference
