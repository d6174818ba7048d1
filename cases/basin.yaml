# A strike-slip earthquake of magnitude 5 under a sedimentary basin, which traps and absorbs its waves.
physics: elastic
constants: {magnitude: 5}
mesh: {file: basin.geo, scale: 1000}
degree: 3
materials:
  sediment: {density: 2100, vp: 2500, vs: 1200, qp: 100, qs: 50}
  upper_crust: {density: 2600, vp: 5200, vs: 3000}
  lower_crust: {density: 2800, vp: 6200, vs: 3500}
attenuation: {band: [0.03, 0.7], reference: 0.2}
boundaries:
  default: open
  zmax: free
sources:
  # The wavelet is the moment as it grows from 0 to 1, and the tensor is xx yy zz yz xz xy.
  - {type: moment, at: [-5000, -3000, -6000], tensor: [0, 0, 0, 0, 0, 1],
     amplitude: 10^(1.5*magnitude + 9.1), wavelet: {formula: "(1 + erf((t - 3)/1))/2"}}
receivers:
  - {name: basin, at: [2000, 0, 0]}
  - {name: rock, at: [-8000, 4000, 0]}
  - {name: profile, from: [-10000, 0, 0], to: [10000, 0, 0], count: 41}
time: {end: 15, local: true}
precision: single
output: {directory: out/basin, snapshots: 11, trace_interval: 0.02, trace_rate: true}
