# Bacaër et al., Matemática e Epidemias (2022), equations 12.1-12.6 and Table 12.1, after Kermack
# and McKendrick (1927), who fitted A/cosh(B*t - C)^2 to the weekly deaths from plague.
# The fit_ outputs turn A, B, C and I0 into the SIR parameters; those are the defaults of k, b, S0.
name: km-bombay-sir
about: Kermack and McKendrick's SIR model of plague in Bombay, and the parameters behind their curve
time_unit: week

parameters:
  k: {value: 8.228811935e-5, unit: 1/(person week), min: 0, about: transmission coefficient}
  b: {value: 4.321589285, unit: 1/week, min: 0, about: removal rate}
  S0: {value: 57367.93225, unit: people, min: 0, about: initial susceptibles}
  I0: {value: 1, unit: people, min: 0, about: initial cases}
  A: {value: 890, unit: people/week, min: 0, about: height of the fitted curve}
  B: {value: 0.2, unit: 1/week, min: 0, about: steepness of the fitted curve}
  C: {value: 3.4, min: 0, about: B times the peak date of the fitted curve}

define:
  phi: (1 + sqrt(1 + 4*B*I0*sinh(2*C)/A))/2

states:
  S: S0
  I: I0
  R: 0

infected: [I]

flows:
  - S -> I: k*S*I
  - I -> R: {rate: b*I, name: removals}

outputs:
  peak_removal_rate: peak(removals)
  fit_b: 2*B*tanh(C)/(phi - 1)
  fit_S0: 2*phi*I0*sinh(C)^2/(phi - 1)^2
  fit_k: phi*fit_b/fit_S0
  fit_R0: fit_k*(fit_S0 + I0)/fit_b
