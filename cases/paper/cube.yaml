# One cell of the paper's Table 8: cubicISO with (λ, μ) = (10, 1), at degree 2.
#   sipwave sharpness cases/paper/cube.yaml --bloch 2
# reproduce.py, beside this file, writes and runs all the others.
physics: elastic
mesh:
  box: {lower: [0, 0, 0], upper: [1, 1, 1], cells: [1, 1, 1], shape: hex}
  periodic: [x, y, z]
degree: 2
materials:
  default: {density: 1, lambda: 10, mu: 1}
penalty: {method: traction, factor: 1, flux: mean}
initial: {value: ["sin(2*pi*y)", "0", "0"]}
time: {end: 1}
