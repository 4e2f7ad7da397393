# Stays in series and in parallel, seasonal deaths that compete with them, two harmonics, initial
# cohorts, transmission at the end of a stay, and immunity that wanes after one.
name: many-stays
period: 1
start: 0.3
parameters: {a: 9, L: 0.4, nu: 3, p: 0.3, i: 1e-3}
define:
  contact: a*(1 + 0.6*cos(2*pi*t) + 0.3*sin(4*pi*t))
  death: 0.2*(1 + 0.8*sin(2*pi*t))
states: {S: 1 - 3*i, E: 2*i, A: 0, I: i, R: 0}
infected: [E, A, I]
flows:
  - -> S: death
  - S -> E: contact*S*(I + A/2 + onsets/20)
  - E -> I: {after: L, shape: nu, fraction: 1 - p, name: onsets}
  - E -> A: {after: L/2, shape: 2, fraction: p}
  - I -> R: {after: 0.3, shape: 4}
  - A -> R: 5*A
  - R -> S: {after: 1.5, shape: 2}
  - S ->: death*S
  - E ->: death*E
  - A ->: death*A
  - I ->: 3*death*I
  - R ->: death*R
