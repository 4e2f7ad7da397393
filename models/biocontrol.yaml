# Sotomayor, Mello, Santos and Braga (2008), as in Vieira (2011), equation 2.42 and Table 2.1.
# The source gives no time unit and no initial state.
name: biocontrol
about: The citrus leaf miner and its parasitoid

parameters:
  alpha1: {value: 0.7, min: 0, about: rate at which pupae mature}
  beta1: {value: 0.003, min: 0, about: death rate of pupae}
  mu1: {value: 0.6, min: 0, about: death rate of adult miners}
  phi1: {value: 2.3, min: 0, about: fertility of miners}
  c1: {value: 400000, min: 0, about: capacity for miners}
  alpha2: {value: 0.3, min: 0, about: rate at which parasitoid larvae mature}
  beta2: {value: 0.0015, min: 0, about: death rate of those larvae}
  mu2: {value: 0.4, min: 0, about: death rate of adult parasitoids}
  phi2: {value: 4, min: 0, about: fertility of parasitoids}
  c2: {value: 100, min: 0, about: capacity for parasitoids}
  k1: {value: 0.002, min: 0, about: loss of pupae to parasitoids}
  k2: {value: 0.001, min: 0, about: gain of parasitoid larvae}

define:
  e1: 1 - mu1*(alpha1 + beta1)/(alpha1*phi1)
  e2: 1 - mu2*(alpha2 + beta2)/(alpha2*phi2)

states:
  P: c1/10   # pupae of the miner
  M: c1/10   # its adults
  L: c2      # larvae of the parasitoid
  G: c2      # its adults

equations:
  P: phi1*(1 - M/c1)*M - (alpha1 + beta1)*P - k1*P*G
  M: alpha1*P - mu1*M
  L: phi2*(1 - G/c2)*G - (alpha2 + beta2)*L + k2*P*G
  G: alpha2*L - mu2*G

outputs:
  k1_max: alpha1*phi1*e1/(c2*mu1*e2)   # beyond it, the miner dies out
  stability: max_re(branch=2)          # of both together; branch 1 is the miner alone
