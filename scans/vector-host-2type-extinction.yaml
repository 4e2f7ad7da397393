# Bacaër et al. (2022), Fig. 18.4. Extinction is certain from s0 = 0.079 to 0.677.
model: vector-host-2type
about: Chance that one case of a vector-borne disease dies out
set: {n: 3}
axes:
  s0: {from: 0, to: 1, points: 401}
  type: [1, 2]
outputs:
  - dies_out
