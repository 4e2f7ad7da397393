# Holidays matter most where schools carry the epidemic. The contacts are synthetic.
model: seir-age-terms
about: An age-structured epidemic with school terms (synthetic contacts, stand-in calendar)
axes:
  t0: {from: 0, to: 365, points: 96}
  school: {from: 0, to: 16, points: 48}
outputs:
  - R0
  - attack_rate
  - risk_from_a_pupil: survival(I[3])
