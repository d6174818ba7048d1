# A hammer blow under a free surface, in plane strain. Run it with: sipwave run THIS_FILE
physics: elastic             # the unknown is the displacement
constants: {f0: 5}           # any number below may be a formula in these and pi

mesh:
  box: {lower: [0, -1500], upper: [3000, 0], cells: [30, 15], shape: quad}
  # file: basin.msh          # in place of the box: a Gmsh mesh, or a .geo script
degree: 3                    # 1 to 8

materials:                   # by the mesh's physical groups; values may depend on x, y, z
  default: {density: 2200, vp: "3200 - 0.5*y", vs: "1850 - 0.3*y"}
  # In place of vp and vs: lambda and mu, young and poisson, or a Voigt matrix as stiffness.

boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...
  default: absorbing
  ymax: free                 # or fixed

sources:
  - {type: point, at: [1000, -50], direction: [0, -1], amplitude: 1e6,
     wavelet: {type: ricker, frequency: f0}}
  # - {type: moment, at: [1500, -700], tensor: [0, 0, 1e9], wavelet: {type: ricker, frequency: f0}}
receivers:
  - {name: station, at: [2200, 0]}
  - {name: surface, from: [100, 0], to: [2900, 0], count: 29}

time: {end: 1.4}             # the penalty and the step are estimated: nothing to tune
output: {directory: out, snapshots: 20}
