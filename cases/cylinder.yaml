# A plane pulse drives the plasmon of a metal cylinder. The speed of light is 1.
physics: maxwell
mesh: {file: cylinder.geo}
accuracy: 0.01
materials:
  air: {permittivity: 1}
  metal: {poles: [{type: drude, frequency: 1, damping: 0.3}]}
boundaries:
  default: open
incident: {direction: [1, 0], wavelet: {type: ricker, frequency: 0.6}}
receivers:
  - {name: beside, at: [0, 0.25]}
  - {name: behind, at: [1, 0]}
time: {end: 14}
output: {directory: out/cylinder, snapshots: 29}
