# A dipole's pulse is scattered by a glass ball. The speed of light is 1.
physics: maxwell
mesh: {file: dipole.geo}
degree: 3
materials:
  air: {permittivity: 1}
  glass: {permittivity: 4}
boundaries:
  default: open
sources:
  - {type: dipole, at: [-0.6, 0, 0], direction: [0, 0, 1], wavelet: {type: ricker, frequency: 0.55}}
receivers:
  - {name: behind, at: [1.4, 0, 0]}
  - {name: beside, at: [0.5, 1.2, 0]}
time: {end: 8}
output: {directory: out/dipole, snapshots: 17}
