# An SIR epidemic in 48 equal towns along a line, whose seasons come later from one end to the other.
# People meet those of nearby towns. The towns and their links are synthetic.
name: patches-seasonal
about: SIR in a line of towns with shifted seasons (synthetic links)
time_unit: day
period: 365
start: t0

groups: {patch: 48}

parameters:
  a: {value: 0.22, unit: 1/day, min: 0, about: mean contact rate}
  b: {value: 1/5, unit: 1/day, min: 0, about: recovery rate}
  e: {value: 0.3, min: 0, max: 1, about: seasonal amplitude}
  lag: {value: 0.5, unit: year, about: how much later the season comes in the last town than in the first}
  m: {value: 0.05, min: 0, max: 1, about: share of contacts that are with other towns}
  reach: {value: 2, min: 0.1, about: distance over which those fall by a factor e}
  t0: {value: 0, unit: day, about: date of the first cases}
  seed: {value: 1e-4, min: 0, max: 1, about: share infectious in the first town at the start}

define:
  contact[i]: a*(1 + e*cos(2*pi*(t/365 - lag*(i - 1)/(size(patch) - 1))))
  link[i, j]: (i != j)*exp(-abs(i - j)/reach)
  links[i]: sum(j, link[i, j])
  force[i]: contact[i]*((1 - m)*I[i] + m*sum(j, link[i, j]*I[j])/links[i])

states:
  S[patch]: 1 - I[patch]
  I[patch]: 0
  I[1]: seed
  R[patch]: 0

infected: [I]

flows:
  - S[i] -> I[i]: force[i]*S[i]
  - I[i] -> R[i]: b*I[i]

outputs:
  attack_rate: final_size/size(patch)
  last_town_peak: peak_time(I[48])
