# Tchouaga (2016), equation 2.1, with cosine seasons added.
name: dengue-aquatic
period: T
parameters:
  {k: 0.5, delta: 6, C: 50000, gamma_m: 0.1, mu_a: 0.04, mu_m: 0.05, theta_m: 0.1, b: 0.5,
   beta_m: 0.75, beta_h: 0.75, H: 100000, mu_h: 4e-5, theta_h: 0.125, alpha_h: 0.2, Hi0: 1,
   c_a: 0, c_m: 0, e_delta: 0, e_mu: 0, e_theta: 0, T: 365}
define:
  season: cos(2*pi*t/T)
  death: mu_m*(1 - e_mu*season) + c_m
  eggs: k*delta*(1 + e_delta*season)*(Ms + Me + Mi)
states:
  {A: disease_free(A), Ms: disease_free(Ms), Me: 0, Mi: 0, Hs: H - Hi0, He: 0, Hi: Hi0}
infected: [Me, Mi, He, Hi]
flows:
  - -> A: eggs*(1 - A/C)
  - A ->: (mu_a + c_a)*A
  - A -> Ms: gamma_m*A
  - Ms -> Me: b*beta_m*Ms*Hi/H
  - Me -> Mi: theta_m*(1 + e_theta*season)*Me
  - Ms ->: death*Ms
  - Me ->: death*Me
  - Mi ->: death*Mi
  - -> Hs: mu_h*H
  - Hs ->: mu_h*Hs
  - Hs -> He: b*beta_h*Hs*Mi/H
  - He -> Hi: theta_h*He
  - He ->: mu_h*He
  - Hi ->: (alpha_h + mu_h)*Hi
