# Ultrasonic testing: a pulse from the top of an aluminium block meets a drilled hole.
physics: elastic
mesh: {file: elastic_body.geo, scale: 0.001}
accuracy: 0.01
materials:
  aluminium: {density: 2700, young: 70e9, poisson: 0.33}
boundaries:
  default: free
  base: fixed
sources:
  - {type: point, at: [0.03, 0.015, 0], direction: [0, 0, -1],
     wavelet: {type: ricker, frequency: 120e3}}
receivers:
  - {name: top, from: [0.005, 0.015, 0], to: [0.075, 0.015, 0], count: 15}
  - {name: end, at: [0.08, 0.015, -0.03]}
time: {end: 40e-6}
output: {directory: out/elastic_body, snapshots: 11}
