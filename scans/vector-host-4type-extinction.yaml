# Bacaër et al. (2022), Fig. 18.5. Extinction is certain from s0 = 0.047 to 0.677.
model: vector-host-4type
about: Chance that one case of a vector-borne disease dies out
set: {n: 3}
axes:
  s0: {from: 0, to: 1, points: 401}
  type: [1, 2, 3, 4]
outputs:
  - dies_out
