# vzv-capacity with all states but Iz in huge units. An eigenvector of unit length then has
# |q_Iz| = 1, which is how Vieira (2011) scales the first Lyapunov coefficient.
parameters: {mu: 1/25560, gv: 1/7, N: 100000, beta: 0.9, phi: 0.2, alpha: 1/18000, gz: 1/21, unit: 1e8}
define:
  S: unit*s
  Iv: unit*iv
  Rv: unit*rv
  cases: beta*S*(1 - Iv/1000)*Iv + phi*S*(1 - Iz/10)*Iz
states: {s: 0.99*N/unit, iv: 0.01*N/unit, rv: 0, Iz: 0}
infected: [iv, rv, Iz]
equations:
  s: (mu*(N - S) - beta*S*Iv - phi*S*Iz)/unit
  iv: (cases - (mu + gv)*Iv)/unit
  rv: (gv*Iv - (mu + alpha)*Rv)/unit
  Iz: alpha*Rv - (mu + gz)*Iz
new_infections: {iv: cases/unit}
