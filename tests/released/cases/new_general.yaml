# A standing wave in an anisotropic membrane, checked against its exact solution.
# Run it with: sipwave run THIS_FILE
physics: general             # mass u'' = div(stiffness : grad u) + forcing
components: 1                # 1 to 6
constants: {a: 4, b: 1, omega: pi*sqrt(a + b)}

mesh:
  box: {lower: [0, 0], upper: [1, 1], cells: [8, 8], shape: triangle}
  # file: membrane.msh       # in place of the box: a Gmsh mesh, or a .geo script
degree: 3                    # 1 to 8

materials:                   # by the mesh's physical groups; values may depend on x, y, z
  default:
    mass: 1
    stiffness: [[a, 0], [0, b]]   # one number, or rows indexed direction * components + component

boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...
  default: dirichlet         # or neumann, or absorbing

initial: {value: "sin(pi*x) * sin(pi*y)", rate: 0}
exact: "sin(pi*x) * sin(pi*y) * cos(omega*t)"    # the summary gives the error at the end

time: {end: 1}               # the penalty and the step are estimated: nothing to tune
output: {directory: out, snapshots: 20}
