# Bacaër et al., Matemática e Epidemias (2022), section 9.4.2 and Tables 9.1-9.2.
# Day 0 is 1 January 2005. The source's 3.39 is R_cycle, with a month of 30 days.
name: chikungunya-reunion
about: Chikungunya on Réunion in 2005-2006, with SEIR people and seasonal SEI mosquitoes
time_unit: day
period: T
start: t0

parameters:
  a: {value: 1/4, unit: 1/day, min: 0, about: biting rate}
  gamma: {value: 1/7, unit: 1/day, min: 0, about: rate at which mosquitoes become infectious}
  mu: {value: 1/30, unit: 1/day, min: 0, about: death rate of mosquitoes}
  c: {value: 1/4, unit: 1/day, min: 0, about: rate at which people become infectious}
  b: {value: 1/7, unit: 1/day, min: 0, about: recovery rate}
  kmax: {value: 1.2/7, unit: 1/day, min: 0, about: bites per person in the high season}
  ratio:
    value: 0.06
    about: mosquitoes in the low season over the high
    # Below this, mosquitoes would have to emerge at a negative rate.
    min: (sqrt(mu^2 + (2*pi/T)^2) - mu)/(sqrt(mu^2 + (2*pi/T)^2) + mu)
    max: 1
  phi: {value: 2*pi/12, unit: rad, about: phase of the high season}
  T: {value: 364, unit: day, min: 0, about: period}
  t0: {value: 28, unit: day, about: date of introduction}
  N: {value: 785000, unit: people, min: 1, about: population}

define:
  p0: kmax*(1 + ratio)/2*N/a # mean number of mosquitoes
  e: (1 - ratio)/(1 + ratio)
  p: p0*(1 + e*cos(2*pi*t/T - phi)) # all mosquitoes
  sv: p - ev - iv # susceptible mosquitoes

states:
  ev: 0 # latent mosquitoes
  iv: 0 # infectious mosquitoes
  S: N - 1
  E: 1
  I: 0
  R: 0

infected: [ev, iv, E, I]

flows:
  - -> ev: a*sv*I/N
  - ev -> iv: gamma*ev
  - ev ->: mu*ev
  - iv ->: mu*iv
  - S -> E: a*iv*S/N
  - E -> I: {rate: c*E, name: onsets}
  - I -> R: b*I

outputs:
  R_cycle: R0^2 # from person to person
  attack_rate: final_size/N
  peak_weekly_onsets: peak(7*onsets)
