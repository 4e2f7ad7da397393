# Bacaër et al. (2022), equations 16.1-16.3.
name: sir-endemic-seasonal
period: 1
parameters: {a: 60, b: 50, mu: 1, e: 0.5, i: 1e-4}
states: {S: 1 - i, I: i, R: 0}
infected: [I]
flows:
  - -> S: mu
  - S -> I: a*(1 + e*cos(2*pi*t))*S*I
  - I -> R: b*I
  - S ->: mu*S
  - I ->: mu*I
  - R ->: mu*R
