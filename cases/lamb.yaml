# Lamb's problem: a vertical force just under the free surface of an elastic half-plane.
# The parameters are those of the example in SEM2DPACK (J.-P. Ampuero).
physics: elastic
mesh:
  box: {lower: [0, -2000], upper: [4000, 0], cells: [40, 20], shape: quad}
degree: 7
materials:
  default: {density: 2000, vp: 3200, vs: 1847.5}
boundaries:
  default: open
  ymax: free
sources:
  - {type: point, at: [1500, -50], direction: [0, -1],
     wavelet: {type: ricker, frequency: 10, delay: 0.15}}
receivers:
  - {name: near, at: [2200, 0]}
  - {name: far, at: [2700, 0]}
time: {end: 1.5, safety: 0.6}   # the shorter step is for accuracy: it lessens time dispersion
output: {directory: out/lamb, snapshots: 16}
