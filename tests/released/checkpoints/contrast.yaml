physics: acoustic
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: 2}}
degree: 2
materials: {default: {velocity: 1, density: "y > 0.5 ? 1 : 4"}}
initial: {value: cos(3*x + y)}
receivers: [{name: r, at: [0.7, 0.3]}]
time: {steps: 40}
output: {snapshots: 0}
