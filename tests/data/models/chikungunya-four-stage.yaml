# chikungunya-reunion near the disease-free state, with all four links counted as new infections.
name: chikungunya-four-stage
period: T
parameters: {a: 1/4, gamma: 1/7, mu: 1/30, c: 1/4, b: 1/7, kmax: 1.2/7, ratio: 0.06, T: 364, phi: pi/6}
states: {ev: 0, iv: 0, E: 1, I: 0}
infected: [ev, iv, E, I]
flows:
  - -> ev: kmax*(1 + ratio + (1 - ratio)*cos(2*pi*t/T - phi))/2*I
  - ev -> iv: {rate: gamma*ev, infection: true}
  - ev ->: mu*ev
  - iv ->: mu*iv
  - -> E: a*iv
  - E -> I: {rate: c*E, infection: true}
  - I ->: b*I
