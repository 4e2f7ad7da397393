# Tchouaga (2016), equation 2.1, after Yang et al. and Pinho et al. (2010). The values lie in the
# ranges of its Table 2.1; they and the cosine seasons are additions.
name: dengue-aquatic
about: Dengue with an aquatic stage of the mosquitoes, in counts
time_unit: day
period: T

parameters:
  k: {value: 0.5, min: 0, max: 1, about: share of eggs that give females}
  delta: {value: 6, unit: 1/day, min: 0, about: eggs per female}
  C: {value: 50000, min: 0, about: aquatic capacity}
  gamma_m: {value: 0.1, unit: 1/day, min: 0, about: emergence rate}
  mu_a: {value: 0.04, unit: 1/day, min: 0, about: aquatic death rate}
  mu_m: {value: 0.05, unit: 1/day, min: 0, about: adult death rate}
  c_a: {value: 0, unit: 1/day, min: 0, about: control of the aquatic stage}
  c_m: {value: 0, unit: 1/day, min: 0, about: control of adults}
  e_delta: {value: 0, min: -1, max: 1, about: seasonal amplitude of egg laying}
  e_mu: {value: 0, min: -1, max: 1, about: seasonal amplitude of adult deaths}
  T: {value: 365, unit: day, min: 0, about: period}
  theta_m: {value: 0.1, unit: 1/day, min: 0, about: rate at which mosquitoes become infectious}
  e_theta: {value: 0, min: -1, max: 1, about: seasonal amplitude of that rate}
  b: {value: 0.5, unit: 1/day, min: 0, about: bites per mosquito}
  beta_m: {value: 0.75, min: 0, max: 1, about: chance that a bite infects the mosquito}
  beta_h: {value: 0.75, min: 0, max: 1, about: chance that a bite infects the person}
  H: {value: 100000, min: 0, about: people}
  mu_h: {value: 4e-5, unit: 1/day, min: 0, about: human birth and death rate}
  theta_h: {value: 0.125, unit: 1/day, min: 0, about: rate at which people become infectious}
  alpha_h: {value: 0.2, unit: 1/day, min: 0, about: recovery rate}
  Hi0: {value: 1, min: 0, about: infectious people at the start}

define:
  season: cos(2*pi*t/T)
  death: mu_m*(1 - e_mu*season) + c_m
  M: Ms + Me + Mi

states:
  A: disease_free(A)
  Ms: disease_free(Ms)
  Me: 0
  Mi: 0
  Hs: H - Hi0
  He: 0
  Hi: Hi0
  Hr: 0

infected: [Me, Mi, He, Hi]

flows:
  - -> A: k*delta*(1 + e_delta*season)*(1 - A/C)*M
  - A ->: (mu_a + c_a)*A
  - A -> Ms: gamma_m*A
  - Ms -> Me: b*beta_m*Ms*Hi/H
  - Me -> Mi: theta_m*(1 + e_theta*season)*Me
  - Ms ->: death*Ms
  - Me ->: death*Me
  - Mi ->: death*Mi
  - -> Hs: mu_h*H
  - Hs -> He: b*beta_h*Hs*Mi/H
  - He -> Hi: theta_h*He
  - Hi -> Hr: alpha_h*Hi
  - Hs ->: mu_h*Hs
  - He ->: mu_h*He
  - Hi ->: mu_h*Hi
  - Hr ->: mu_h*Hr
