# Bacaër et al., Matemática e Epidemias (2022), equations 9.48-9.49, which come without values.
# This is how an SIS, SIR or SIRS epidemic starts. R0 = a*tau if tau is a whole number of periods.
name: fixed-infectious-period
about: One linear infected state with a fixed stay and a sinusoidal contact rate
period: 2*pi/w
start: t0

parameters:
  a: {value: 2, min: 0, about: mean contact rate}
  tau: {value: 1.2, min: 0, about: infectious period}
  e: {value: 0.5, min: -1, max: 1, about: seasonal amplitude of contact}
  w: {value: 2*pi, min: 0, about: angular frequency}
  t0: {value: 0, about: date of introduction}

define:
  contact: a*(1 + e*cos(w*t))
  # These serve R0_order2 only. For short stays the series replaces a formula that cancels.
  x: w*tau
  versine: 2*sin(x/2)^2
  effect: if(x < 1e-2, x^2/270 - 1/3, (x*sin(x) - 2*versine)/((x - sin(x))^2 + versine^2))

states:
  I: 1

infected: [I]

flows:
  - -> I: contact*I
  - I ->: {after: tau}

outputs:
  R0_order2: a*tau*(1 + effect*e^2/2) # to second order in e
