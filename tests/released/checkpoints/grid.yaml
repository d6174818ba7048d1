physics: acoustic
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: 2}}
degree: 2
materials:
  default:
    velocity: {file: rough.bin, shape: [17, 17], axes: [y, x], x: [0, 1], y: [0, 1]}
    density: {file: rough.bin, shape: [17, 17], axes: [x, y], x: [0, 1], y: [1, 0]}
initial: {value: cos(3*x + y)}
receivers: [{name: r, at: [0.7, 0.3]}]
time: {steps: 40}
output: {snapshots: 0}
