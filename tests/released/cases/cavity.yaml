# The lowest mode of a pillbox cavity, TM010 at 1.147 GHz, for five periods.
physics: maxwell
units: si
constants:
  k: 2.404825557695773/0.1   # the first zero of the Bessel function J0, over the radius
  omega: 299792458*k
mesh: {file: cavity.geo}
degree: 3
materials:
  vacuum: {permittivity: 1, permeability: 1}
boundaries:
  wall: pec
initial:
  value: [0, 0, "besselj(0, k*hypot(x, y))"]
exact: [0, 0, "besselj(0, k*hypot(x, y)) * cos(omega*t)"]
receivers:
  - {name: centre, at: [0, 0, 0.04]}
time: {end: 5*2*pi/omega}
output: {directory: out/cavity, snapshots: 11}
