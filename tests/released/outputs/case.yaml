physics: acoustic
mesh:
  box: {lower: [0], upper: [1], cells: [3], shape: line}
  scale: 1
degree: {default: 2}
materials:
  default: {velocity: 1, density: 1}
initial: {value: x^2}
receivers:
- {name: a, at: [0.4]}
time: {steps: 4, step: auto, safety: 0.99, scheme: leapfrog, local: false}
output: {snapshots: 1, checkpoint_minutes: 10, trace_rate: false}
penalty: {method: traction, factor: 1.1, scale: 1}
precision: double
format: 1
