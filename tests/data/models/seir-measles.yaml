# Aron and Schwartz (1984), J. Theor. Biol. 110:665.
name: seir-measles
period: 1
parameters: {a: 1800, c: 35.84, b: 100, mu: 0.02, e: 0.28}
states: {S: 0.0658, E: 0.0007, I: 0.0002}
infected: [E, I]
flows:
  - -> S: mu
  - S ->: mu*S
  - S -> E: a*(1 + e*cos(2*pi*t))*S*I
  - E -> I: c*E
  - E ->: mu*E
  - I ->: (b + mu)*I
