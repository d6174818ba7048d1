physics: elastic
constants: {f0: 10, T: 1/f0}
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: [2, 2], shape: quad}, scale: 2, periodic: [x], refine: ["x < 1 && y >= 0"]}
degree: {default: 2}
rock: &rock {density: 2, vp: 2**2, damping: "max(0, x, y)"}
materials:
  default: {<<: *rock, vs: {file: grid.bin, shape: [2, 3], axes: [y, x], x: [0, 1], y: [1, 0], scale: 1d-1}}
boundaries: {default: absorbing, xmin: {type: fixed, value: [0, "t > T ? 0 : sin(t)"]}}
sponge: {sides: [ymin], width: 0.2, strength: 3}
forcing: [x, "if(y < 1, atan2(y, x), -pi)"]
sources:
  - {type: moment, at: [0, 0], tensor: [1, 2, 3], wavelet: {file: pulse.csv, delay: T}}
  - {at: [0, 0], direction: [0, 1], amplitude: 2, wavelet: {formula: exp(-t^2)}}
receivers: [{name: a, at: [0, 0]}, {name: b, from: [0, 0], to: [1, 1], count: 3}, {file: stations.csv}]
penalty: {value: 20, scale: 1}
time: {steps: 5, step: sharp, scheme: lax-wendroff, local: true}
