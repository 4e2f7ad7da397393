# An example for chapter 6 of Bacaër et al., Matemática e Epidemias (2022), which has none like it.
name: matrix-periodic-ei
about: Latent and infectious cases in discrete time, with sinusoidal infection
time: discrete
period: T
start: t0

parameters:
  a: {value: 0.6, min: 0, about: mean infections per case and step}
  e: {value: 0.8, min: -1, max: 1, about: seasonal amplitude}
  c: {value: 0.5, min: 0, max: 1, about: share that becomes infectious in a step}
  b: {value: 0.4, min: 0, max: 1, about: share that recovers in a step}
  T: {value: 12, min: 1, about: steps in a period}
  t0: {value: 0, about: date of introduction}

define:
  infections: a*(1 + e*cos(2*pi*t/T))*I

states:
  E: 0
  I: 1

infected: [E, I]

equations:
  E: infections + (1 - c)*E
  I: c*E + (1 - b)*I

new_infections:
  E: infections

outputs:
  lambda: exp(growth_rate)   # the growth factor per step
