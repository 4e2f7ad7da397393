# An SEIR epidemic in 16 age groups of five years, whose school contacts stop in the holidays. The
# contact matrices and the age pyramid are synthetic, and the calendar is a stand-in that resembles
# an English school year. For real data, put `arrays: {home: {file: home.csv}, ...}` in place of the
# definitions.
name: seir-age-terms
about: Age-structured SEIR with school terms (synthetic contacts, stand-in calendar)
time_unit: day
period: 365
start: t0

groups: {age: 16}

parameters:
  q: {value: 0.03, min: 0, about: chance of infection in one contact}
  school: {value: 8, unit: 1/day, min: 0, about: contacts of a pupil at school}
  c: {value: 1/2, unit: 1/day, min: 0, about: rate of becoming infectious}
  b: {value: 1/4, unit: 1/day, min: 0, about: recovery rate}
  summer: {value: 52, unit: day, min: 0, max: 100, about: length of the summer holiday}
  t0: {value: 0, unit: day, about: date of the first cases}
  seed: {value: 1e-6, min: 0, max: 0.01, about: 'share of people infectious at the start, all aged 30 to 34'}

tables:
  term:   # 1 in term and 0 in the holidays, from each day on; day 0 is 1 January
    times: [6, 100, 115, 252 - summer, 252, 300, 307, 356]
    values: [1, 0, 1, 0, 1, 0, 1, 0]
    interpolation: step

define:
  pyramid[i]: 1 - ((i - 1)/18)^3
  people[i]: pyramid[i]/sum(pyramid)
  pupil[i]: i >= 2 and i <= 4
  # The daily contacts of one person in group i with all of group j: with everybody, with peers, and
  # with parents and children. Each total between two groups is the same from both sides.
  home[i, j]: (4 + 20*exp(-(i - j)^2/2) + 6*exp(-(abs(i - j) - 6)^2/2))*people[j]
  class[i, j]: pupil[i]*pupil[j]*exp(-2*abs(i - j))*people[j]/(1.27*people[3])
  force[i]: q*sum(j, (home[i, j] + school*term(t)*class[i, j])*I[j]/people[j])

states:
  S[age]: people[age] - I[age]
  E[age]: 0
  I[age]: 0
  I[7]: seed
  R[age]: 0

infected: [E, I]

flows:
  - S[i] -> E[i]: force[i]*S[i]
  - E[i] -> I[i]: c*E[i]
  - I[i] -> R[i]: b*I[i]

outputs:
  attack_rate: final_size
  attack_by_age: final_size(S[age])/people[age]
