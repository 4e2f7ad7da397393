# Bacaër et al. (2022), section 5.1.2. The population starts far from its disease-free size.
name: seir-demography
parameters: {a: 0.5, b: 0.25, c: 0.2, mu: 0.01, eps: 0.02, nu: 30}
states: {S: 999, E: 0, I: 1, R: 0}
infected: [E, I]
flows:
  - -> S: nu
  - S -> E: a*S*I/(S + E + I + R)
  - E -> I: c*E
  - I -> R: b*I
  - S ->: mu*S
  - E ->: mu*E
  - I ->: (mu + eps)*I
  - R ->: mu*R
