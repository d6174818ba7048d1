# An air gun over a sloping sea floor, recorded by a streamer and by nodes on the floor.
physics: elastic
accuracy: 0.02
mesh:
  box:
    lower: [0, -1800]
    upper: [4000, 0]
    cells: auto
    horizons:   # each layer's bottom
      sea: "-400 - 0.05*x"
      sediment: "-1100 + 120*sin(x/700)"
materials:
  sea: {density: 1030, vp: 1500, vs: 0}
  sediment: {density: 1900, vp: 2200, vs: 900, q: 60}
  default: {density: 2500, vp: 3800, vs: 2100}
boundaries:
  default: open
  ymax: free
sources:
  - {type: moment, at: [600, -15], tensor: [1, 1, 0], amplitude: 1e9,
     wavelet: {type: ricker, frequency: 6}}
receivers:
  - {name: streamer, from: [800, -20], to: [3800, -20], count: 121}
  - {name: node, from: [1000, -451], to: [3000, -551], count: 5}
time: {end: 3}
output: {directory: out/marine, snapshots: 31, trace_interval: 0.004, trace_fields: [pressure]}
