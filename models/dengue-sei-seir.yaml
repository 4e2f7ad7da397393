# Tchouaga (2016), equations 2.9, 2.17 and 2.32; the values are additions. A small eps_v or eps_h
# makes it stiff, and leads to dengue-fast-vector or dengue-fast-host.
name: dengue-sei-seir
about: Dengue with SEI mosquitoes and SEIR people, in fractions of each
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
  eps_v: {value: 1, min: 0, about: time scale of the mosquitoes}
  eps_h: {value: 1, min: 0, about: time scale of the people}
  Hi0: {value: 1e-5, min: 0, max: 1, about: infectious people at the start}
  Mi0: {value: 0, min: 0, max: 1, about: infectious mosquitoes at the start}

define:
  m: mu_m + c_m

states:
  Me: 0
  Mi: Mi0
  Hs: 1 - Hi0
  He: 0
  Hi: Hi0

infected: [Me, Mi, He, Hi]

flows:
  - -> Me: sigma1*(1 - Me - Mi)*Hi/eps_v
  - Me -> Mi: theta_m*Me/eps_v
  - Me ->: m*Me/eps_v
  - Mi ->: m*Mi/eps_v
  - -> Hs: mu_h/eps_h
  - Hs -> He: sigma2*Hs*Mi/eps_h
  - He -> Hi: theta_h*He/eps_h
  - Hs ->: mu_h*Hs/eps_h
  - He ->: mu_h*He/eps_h
  - Hi ->: (alpha_h + mu_h)*Hi/eps_h

disease_free: {Hs: 1}

outputs:
  RN: R0^2
