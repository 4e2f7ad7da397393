# Where there is chaos, the period is undefined and the exponent is positive.
model: seir-measles
about: What measles settles into
# Attractors coexist. From the unforced equilibrium, few runs have a transient so wild that rounding
# decides between them; those are ill_conditioned.
set:
  S0: (b + mu)*(c + mu)/(a*c)
  I0: mu*(1/S0 - 1)/a
  E0: (b + mu)*I0/c
axes:
  e: {from: 0, to: 0.4, points: 128}
  a: {from: 500, to: 2000, points: 128}
outputs:
  - period: attractor_period
  - lyapunov
