# Fig. 13.3 of Bacaër et al., Matemática e Epidemias (2022). At R0 = 1 the final size follows the
# reproductive value of the first cases. At R0 = 1.5 it is a plateau with a dip.
model: sir-seasonal
about: A seasonal SIR epidemic by its date of introduction
set: {a: b, e: 0.5, psi: -pi/2, i: 1e-3}
axes:
  t0: {from: 0, to: 1, points: 401}
  b: [52/3, 52]
outputs:
  - size_at_R0_1: final_size
  - size_at_R0_1_5: with(final_size, a=1.5*b)
  - value_at_R0_1: reproductive_value(I)
