# Mathieu's equation in its standard form, x'' + (a - 2*q*cos(2*t))*x = 0. With no infected states,
# the Floquet quantities are those of the whole system: growth_rate is 0 where it is stable.
name: mathieu
about: Mathieu's oscillator, the classic case of parametric resonance
period: pi

parameters:
  a: {value: 1, about: mean stiffness}
  q: {value: 1, about: forcing amplitude}

states:
  x: 1
  y: 0

equations:
  x: y
  y: -(a - 2*q*cos(2*t))*x
