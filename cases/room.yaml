# The low-frequency impulse response of an L-shaped room with a carpet and an open window.
physics: acoustic
mesh: {file: room.geo}
degree: 4
materials:
  air: {velocity: 343, density: 1.2}
boundaries:
  default: {type: impedance, absorption: {63: 0.15, 125: 0.12, 250: 0.08, 500: 0.05}}   # plasterboard
  zmin: {type: impedance, absorption: {63: 0.04, 125: 0.08, 250: 0.24, 500: 0.57}}      # carpet
  window: open
sources:
  - {type: point, at: [5.2, 2.6, 1.2], wavelet: {type: ricker, frequency: 150}}
receivers:
  - {name: sofa, at: [2, 1.2, 1.1]}
  - {name: alcove, at: [1.4, 5, 1.6]}
time: {end: 0.1}
output: {directory: out/room, snapshots: 21, trace_interval: 1/8000}
