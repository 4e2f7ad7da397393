# Fig. 11.1 of Bacaër et al., Matemática e Epidemias (2022). A fixed infectious period resonates
# weakly, just after each whole number of periods. The growth rate falls without bound as D goes to
# 0.
model: sir-fixed-infectious
about: Growth of an SIR epidemic with a fixed infectious period
axes:
  D: {from: 0.5, to: 2.5, points: 401}
  e: [0, 0.5, 1]
outputs:
  - growth_rate
  - alpha
