# A dipole pulse in a metal box with a glass floor. Run it with: sipwave run THIS_FILE
physics: maxwell             # the unknown is the electric field, in the plane in 2D
units: si                    # materials are relative to the vacuum; without this line c = 1
constants: {f0: 0.5e9}       # any number below may be a formula in these and pi

mesh:                        # use triangles or tetrahedra: other shapes have spurious modes
  box: {lower: [0, 0], upper: [1.5, 1], cells: [21, 14], shape: triangle}
  # file: cavity.msh         # in place of the box: a Gmsh mesh, or a .geo script
degree: 3                    # 1 to 8

materials:                   # by the mesh's physical groups; values may depend on x, y, z
  default: {permittivity: "y < 2/7 ? 2.25 : 1", permeability: 1, conductivity: 0}

boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...
  default: pec               # or pmc, or absorbing

sources:                     # the wavelet is the current
  - {type: dipole, at: [0.52, 0.62], direction: [0, 1], amplitude: 1e-3,
     wavelet: {type: ricker, frequency: f0}}
receivers:
  - {name: probe, at: [1.1, 0.6]}

time: {end: 8e-9}            # the penalty and the step are estimated: nothing to tune
output: {directory: out, snapshots: 20}
