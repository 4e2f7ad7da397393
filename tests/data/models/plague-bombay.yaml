# Bacaër et al. (2022), equations 12.7-12.10: rats and fleas. The temperature is a stand-in, not data.
name: plague-bombay
period: 12
start: 7
parameters:
  {th0: 80.15, thA: 1, c: 30, pi0: 0.9, r: 0.4, m: 0.03, mu: 3, K: 50000, om: 0.02, eps: 0.1, eta: 0.1, chi: 4}
define:
  theta: th0 + thA*(-3.4*cos(pi*t/6) - 1.1*cos(pi*t/3) - 2.4*sin(pi*t/3))
  p: pi0*(0.75 - 0.25*tanh(theta - 80))
  P: S + I + R
states: {S: K*(r/m - 1), I: 1, R: 0, V: 0}
infected: [I, V]
flows:
  - -> S: r*P/(1 + P/K)
  - S ->: m*S
  - S -> I: c*(1 - om)*p*V*S/P
  - I -> S: eps*mu*I
  - I -> R: eta*mu*I
  - I ->: (1 - eps - eta)*mu*I
  - R ->: m*R
  - -> V: chi*pi0*(1 - eps - eta)*mu*I
  - V ->: c*V
