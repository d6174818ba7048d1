# The lowest mode of a pillbox cavity, TM010 at 1.147 GHz, for five periods.
physics: maxwell
units: si
constants:
  k: 2.404825557695773/0.1   # the first zero of the Bessel function J0, over the radius
  omega: 299792458*k
  q: -k^2/4
mesh: {file: cavity.geo}
degree: 3
materials:
  vacuum: {permittivity: 1, permeability: 1}
boundaries:
  wall: pec
# J0(k r) by its power series.
initial:
  value:
    - 0
    - 0
    - 1 + q*(x^2+y^2) + (q*(x^2+y^2))^2/4 + (q*(x^2+y^2))^3/36 + (q*(x^2+y^2))^4/576
      + (q*(x^2+y^2))^5/14400 + (q*(x^2+y^2))^6/518400
exact:
  - 0
  - 0
  - cos(omega*t) * (1 + q*(x^2+y^2) + (q*(x^2+y^2))^2/4 + (q*(x^2+y^2))^3/36
    + (q*(x^2+y^2))^4/576 + (q*(x^2+y^2))^5/14400 + (q*(x^2+y^2))^6/518400)
receivers:
  - {name: centre, at: [0, 0, 0.04]}
time: {end: 5*2*pi/omega}
output: {snapshots: 11}
