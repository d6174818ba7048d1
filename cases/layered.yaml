# A shot in the sea above sediments and a body of salt, recorded by a line of hydrophones.
physics: acoustic
mesh: {file: layered.geo}
accuracy: 0.01
materials:
  water: {velocity: 1500, density: 1000}
  clay: {velocity: "1900 - 0.2*y", density: 1800}
  sandstone: {velocity: 2800, density: 2300}
  salt: {velocity: 4400, density: 2150}
  bedrock: {velocity: 3800, density: 2650}
boundaries:
  default: open
  surface: free
sources:
  - {type: point, at: [1600, -180], wavelet: {type: ricker, frequency: 20}}
receivers:
  - {name: streamer, from: [200, -20], to: [3800, -20], count: 241}
time: {end: 1.6}
output: {directory: out/layered, snapshots: 33, trace_interval: 0.002}
