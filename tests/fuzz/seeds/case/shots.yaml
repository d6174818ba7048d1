physics: elastic
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: 2}}
materials: {default: {density: 1, vp: 2, vs: 1}}
receivers: {file: STATIONS, vertical: z}
shots:
  - {at: [0, 0], strike: 0, dip: 30, rake: 90, magnitude: 2, wavelet: &w {type: ricker, frequency: 1}}
  - {file: fault.csv, wavelet: *w}
  - {sources: {at: [0, 1], direction: [0, 1], wavelet: *w}, count: 3, move: [0.1, 0],
     receivers: {name: b, from: [0, 0], to: [0.5, 1], count: 3}}
output:
  trace_fields: [stress, velocity]
  snapshot_fields: strain
  trace_formats: [segy, wav]
  wav_rate: 100
  frequencies: {from: 1, to: 2, count: 3}
  joules: true
  power: {a: xmin, b: {inside: x < 0.5}, c: {faces: [ymin, ymax], direction: [0, 1]}}
  power_frequencies: [1, 2]
