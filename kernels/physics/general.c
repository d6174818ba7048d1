/* The equation itself, for any components:  mass·u'' = ∇·(stiffness : ∇u) + f. */
#include "kernels/physics/physics.h"

enum { MASS, STIFFNESS, DAMPING };

static bool make(const sw_material_values *given, sw_material *material, sw_material_fault *fault) {
  (void)fault;
  material->rho = given->values[MASS];
  material->direct = given->values[STIFFNESS];
  material->damping = given->values[DAMPING];
  return true;
}

static const char starter[] =
    "# A standing wave in an anisotropic membrane, checked against its exact solution.\n"
    "# Run it with: sipwave run THIS_FILE\n"
    "physics: general             # mass u'' = div(stiffness : grad u) + forcing\n"
    "components: 1                # 1 to 6\n"
    "constants: {a: 4, b: 1, omega: pi*sqrt(a + b)}\n"
    "\n"
    "mesh:\n"
    "  box: {lower: [0, 0], upper: [1, 1], cells: auto, shape: triangle}\n"
    "  # file: membrane.msh       # in place of the box: a Gmsh mesh, or a .geo script\n"
    "accuracy: 0.01               # sipwave picks the degree, the cells and the scheme\n"
    "\n"
    "materials:                   # by the mesh's physical groups; values may depend on x, y, z\n"
    "  default:\n"
    "    mass: 1\n"
    "    stiffness: [[a, 0], [0, b]]   # one number, or rows indexed direction * components + "
    "component\n"
    "\n"
    "boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...\n"
    "  default: dirichlet         # or neumann, or open\n"
    "\n"
    "initial: {value: \"sin(pi*x) * sin(pi*y)\", rate: 0}\n"
    "exact: \"sin(pi*x) * sin(pi*y) * cos(omega*t)\"    # the summary gives the error at the end\n"
    "\n"
    "time: {end: 1}               # the penalty and the step are estimated: nothing to tune\n"
    "output: {directory: out, snapshots: 20}\n";

const sw_physics sw_general = {
    .name = "general",
    .title = "General",
    .field = SW_FREE_COMPONENTS,
    .field_name = "u",
    .energy_name = "integral of ½ ρ (∂u/∂t)² + ½ ∇u : C : ∇u",
    .keys = {[MASS] = {"mass", .required = true},
             [STIFFNESS] = {"stiffness", .sign = SW_FROM_ZERO, .required = true, .matrix = true},
             [DAMPING] = {"damping", .sign = SW_FROM_ZERO}},
    .make = make,
    .starter = starter,
};
