# A sound pulse over a faster layer. Run it with: sipwave run THIS_FILE
physics: acoustic            # the unknown is the pressure
constants: {f0: 150}         # any number below may be a formula in these and pi

mesh:
  box: {lower: [0, 0], upper: [20, 12], cells: [30, 18], shape: quad}
  # file: room.msh           # in place of the box: a Gmsh mesh, or a .geo script
degree: 3                    # 1 to 8

materials:                   # by the mesh's physical groups; values may depend on x, y, z
  default: {velocity: "y < 4 ? 600 : 343", density: 1.2}

boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...
  default: absorbing
  ymax: rigid                # or free

sources:
  - {type: point, at: [6, 8], amplitude: 1, wavelet: {type: ricker, frequency: f0}}
receivers:
  - {name: microphone, at: [14, 8]}
  - {name: ceiling, from: [1, 12], to: [19, 12], count: 19}

time: {end: 0.05}            # the penalty and the step are estimated: nothing to tune
output: {directory: out, snapshots: 20}
