# Tchouaga (2016), equations 2.36-2.40: dengue-sei-seir as eps_h tends to 0. It needs mu_h > 0.
# The values are additions.
name: dengue-fast-host
about: Dengue with people who follow the mosquitoes at once
time_unit: day

parameters:
  sigma1: {value: 0.375, unit: 1/day, min: 0, about: transmission to mosquitoes}
  sigma2: {value: 0.4, unit: 1/day, min: 0, about: transmission to people}
  theta_m: {value: 0.1, unit: 1/day, min: 0, about: rate at which mosquitoes become infectious}
  mu_m: {value: 0.05, unit: 1/day, min: 0, about: death rate of mosquitoes}
  c_m: {value: 0, unit: 1/day, min: 0, about: control of mosquitoes}
  mu_h: {value: 4e-5, unit: 1/day, min: 0, about: human birth and death rate}
  theta_h: {value: 0.125, unit: 1/day, min: 0, about: rate at which people become infectious}
  alpha_h: {value: 0.2, unit: 1/day, min: 0, about: recovery rate}
  Mi0: {value: 1e-5, min: 0, max: 1, about: infectious mosquitoes at the start}

define:
  m: mu_m + c_m
  Hs: mu_h/(mu_h + sigma2*Mi)
  He: sigma2*Hs*Mi/(theta_h + mu_h)
  Hi: theta_h*He/(alpha_h + mu_h)

states:
  Me: 0
  Mi: Mi0

infected: [Me, Mi]

flows:
  - -> Me: sigma1*(1 - Me - Mi)*Hi
  - Me -> Mi: theta_m*Me
  - Me ->: m*Me
  - Mi ->: m*Mi

outputs:
  RN: R0
