/* Sound, as a pressure:  p''/(density·velocity²) = ∇·(∇p/density) + f. */
#include "kernels/physics/physics.h"

enum { VELOCITY, DENSITY, DAMPING, Q };

static bool make(const sw_material_values *given, sw_material *material, sw_material_fault *fault) {
  (void)fault;
  const double *v = given->values;
  material->direct = 1 / v[DENSITY];
  material->rho = material->direct / (v[VELOCITY] * v[VELOCITY]);
  material->damping = v[DAMPING];
  return true;
}

static const char starter[] =
    "# A sound pulse over a faster layer. Run it with: sipwave run THIS_FILE\n"
    "physics: acoustic            # the unknown is the pressure\n"
    "constants: {f0: 150}         # any number below may be a formula in these and pi\n"
    "\n"
    "mesh:\n"
    "  box: {lower: [0, 0], upper: [20, 12], cells: auto, shape: quad}\n"
    "  # file: room.msh           # in place of the box: a Gmsh mesh, or a .geo script\n"
    "accuracy: 0.01               # sipwave picks the degree, the cells and the scheme\n"
    "\n"
    "materials:                   # by the mesh's physical groups; values may depend on x, y, z\n"
    "  default: {velocity: \"y < 4 ? 600 : 343\", density: 1.2}\n"
    "\n"
    "boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...\n"
    "  default: open              # waves leave, as if the medium went on\n"
    "  ymax: rigid                # or free\n"
    "\n"
    "sources:\n"
    "  - {type: point, at: [6, 8], amplitude: 1, wavelet: {type: ricker, frequency: f0}}\n"
    "receivers:\n"
    "  - {name: microphone, at: [14, 8]}\n"
    "  - {name: ceiling, from: [1, 12], to: [19, 12], count: 19}\n"
    "\n"
    "time: {end: 0.05}            # the penalty and the step are estimated: nothing to tune\n"
    "output: {directory: out, snapshots: 20}\n";

const sw_physics sw_acoustic = {
    .name = "acoustic",
    .title = "Acoustic",
    .field = SW_SCALAR_FIELD,
    .field_name = "pressure",
    .field_unit = "Pa",
    .partner = SW_PARTNER_VELOCITY,
    .energy_name = "acoustic energy of the time derivatives ∂p/∂t and ∂v/∂t",
    .energy_units = {"J/(m² s²)", "J/(m s²)", "J/s²"},
    .keys = {[VELOCITY] = {"velocity", .required = true, .speed = true},
             [DENSITY] = {"density", .usual = "1"},
             [DAMPING] = {"damping", .sign = SW_FROM_ZERO},
             [Q] = {"q", .quality = 3}},
    .make = make,
    .neumann_word = "rigid",
    .dirichlet_word = "free",
    .matched = true,
    .walls = true,
    .starter = starter,
};
