# The cliff at q = R0 is that of Fig. 4.4 of Bacaër et al., Matemática e Epidemias (2022).
model: seir-lockdown
about: Final size of COVID-19 in France by date and strength of the lockdown
axes:
  T: {from: 1, to: 100, points: 256}
  q: {from: 1, to: 5, points: 256}
outputs:
  - log10_attack_rate: log(attack_rate)/log(10)
