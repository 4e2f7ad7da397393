# Bacaër et al., Matemática e Epidemias (2022), equations 12.19-12.22: plague-bombay with fleas that
# find a host at once. The temperature theta is a stand-in of plausible shape, not measured data.
name: plague-bombay-reduced
about: Plague among rats and people in Bombay, with a stand-in temperature
time_unit: month
period: 12
start: t0

parameters:
  th0: {value: 80.15, unit: °F, about: mean temperature}
  thA: {value: 1, about: scale of the temperature's seasons}
  pi0: {value: 0.9, min: 0, max: 1, about: chance of transmission in the cold}
  mu: {value: 3, unit: 1/month, min: 0, about: rate at which a rat's infection ends}
  r: {value: 0.4, unit: 1/month, min: 0, about: fertility of rats}
  m: {value: 0.03, unit: 1/month, min: 0, about: death rate of rats}
  K: {value: 50000, min: 0, about: rats at which fertility is halved}
  eps: {value: 0.1, min: 0, max: 1, about: share of rats that recover without immunity}
  eta: {value: 0.1, min: 0, max: 1, about: share of rats that become immune}
  chi: {value: 4, min: 0, about: fleas per rat}
  nu: {value: pi0, min: 0, max: 1, about: chance that a dead rat's flea is infected}
  om: {value: 0.02, min: 0, max: 1, about: share of free fleas that find a person}
  b: {value: 4, unit: 1/month, min: 0, about: rate at which a person's infection ends}
  sigma: {value: 0.9, min: 0, max: 1, about: share of human cases that die}
  t0: {value: 7, unit: month, about: date of the first infected rat}

define:
  theta: th0 + thA*(-3.4*cos(pi*t/6) - 1.1*cos(pi*t/3) - 2.4*sin(pi*t/3))
  p: pi0*(0.75 - 0.25*tanh(theta - 80))
  Q: chi*nu*(1 - eps - eta)   # infected fleas set free per infected rat
  P: S + I + R
  D: sigma*b*H                # human deaths per month

states:
  S: K*(r/m - 1)   # rats
  I: 1
  R: 0
  H: 0             # infected people, who infect nobody

infected: [I]

flows:
  - S -> I: (1 - om)*p*Q*mu*I*S/P
  - -> S: r*P/(1 + P/K)
  - S ->: m*S
  - I -> S: eps*mu*I
  - I -> R: eta*mu*I
  - I ->: (1 - eps - eta)*mu*I
  - R ->: m*R
  - -> H: om*p*Q*mu*I
  - H ->: b*H
