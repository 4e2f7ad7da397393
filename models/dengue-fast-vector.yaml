# Tchouaga (2016), equations 2.22-2.28: dengue-sei-seir as eps_v tends to 0. The values are additions.
name: dengue-fast-vector
about: Dengue with mosquitoes that follow the people at once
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
  Hi0: {value: 1e-5, min: 0, max: 1, about: infectious people at the start}

define:
  m: mu_m + c_m
  Mi: sigma1*theta_m*Hi/((theta_m + m)*(sigma1*Hi + m))

states:
  Hs: 1 - Hi0
  He: 0
  Hi: Hi0

infected: [He, Hi]

flows:
  - -> Hs: mu_h
  - Hs -> He: sigma2*Mi*Hs
  - He -> Hi: theta_h*He
  - Hs ->: mu_h*Hs
  - He ->: mu_h*He
  - Hi ->: (alpha_h + mu_h)*Hi

disease_free: {Hs: 1}

outputs:
  RN: R0
