physics: elastic
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: 2, shape: triangle}}
degree: 2
materials: {default: {density: "y > 0.5 ? 1 : 2", vp: "y > 0.5 ? 1 : 2", vs: "y > 0.5 ? 0 : 1"}}
sources: [{type: moment, at: [0.3, 0.7], tensor: [1, 1, 0], wavelet: {type: ricker, frequency: 6}}]
receivers: [{name: r, at: [0.7, 0.3]}]
time: {steps: 40}
output: {snapshots: 0}
