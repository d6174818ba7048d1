# The low-frequency impulse response of an L-shaped room with an open window.
physics: acoustic
mesh: {file: room.geo}
degree: 4
materials:
  air: {velocity: 343, density: 1.2, damping: 10}   # the damping stands for the furniture
boundaries:
  default: rigid
  window: absorbing
sources:
  - {type: point, at: [5.2, 2.6, 1.2], wavelet: {type: ricker, frequency: 150}}
receivers:
  - {name: sofa, at: [2, 1.2, 1.1]}
  - {name: alcove, at: [1.4, 5, 1.6]}
time: {end: 0.1}
output: {directory: out/room, snapshots: 21, trace_interval: 1/8000}
