/* Solids, by their displacement; plane strain in 2D:  density·u'' = ∇·stress + f. */
#include "kernels/physics/physics.h"

#include <math.h>
#include <stdio.h>

enum { DENSITY, VP, VS, LAMBDA, MU, YOUNG, POISSON, STIFFNESS, DAMPING, Q, QP, QS };

static bool blame(sw_material_fault *fault, int key, int other_key) {
  fault->key = key;
  fault->other_key = other_key;
  return false;
}

static bool set_lame(sw_material *material, double lambda, double mu) {
  material->direct = material->transposed = mu;
  material->trace = lambda;
  return true;
}

static bool from_speeds(double vp, double vs, sw_material *material, sw_material_fault *fault) {
  double mu = material->rho * vs * vs, most = sqrt(0.75) * vp;
  if (vs <= most)
    return set_lame(material, material->rho * vp * vp - 2 * mu, mu);
  snprintf(fault->cause, sizeof fault->cause,
           "vs = %g is too large for vp = %g: a solid has vs below 0.866 vp = %g. Are they "
           "swapped, or in different units?",
           vs, vp, most);
  return blame(fault, VS, VP);
}

static bool from_young(double young, double poisson, sw_material *material,
                       sw_material_fault *fault) {
  double mu = young / (2 * (1 + poisson));
  if (poisson > -1 && poisson < 0.5)
    return set_lame(material, 2 * mu * poisson / (1 - 2 * poisson), mu);
  snprintf(fault->cause, sizeof fault->cause, "the value is %g, but must be above -1 and below 0.5",
           poisson);
  return blame(fault, POISSON, POISSON);
}

static bool make(const sw_material_values *given, sw_material *material, sw_material_fault *fault) {
  const double *v = given->values;
  material->rho = v[DENSITY];
  material->damping = v[DAMPING];
  if (given->given & 1U << VP)
    return from_speeds(v[VP], v[VS], material, fault);
  if (given->given & 1U << YOUNG)
    return from_young(v[YOUNG], v[POISSON], material, fault);
  double least = -2 * v[MU] / given->dimension + 0.0;
  if (v[LAMBDA] >= least)
    return set_lame(material, v[LAMBDA], v[MU]);
  snprintf(fault->cause, sizeof fault->cause,
           "lambda = %g with mu = %g is not positive semidefinite: it must be at least %g",
           v[LAMBDA], v[MU], least);
  return blame(fault, LAMBDA, MU);
}

static const char starter[] =
    "# A hammer blow under a free surface, in plane strain. Run it with: sipwave run THIS_FILE\n"
    "physics: elastic             # the unknown is the displacement\n"
    "constants: {f0: 5}           # any number below may be a formula in these and pi\n"
    "\n"
    "mesh:\n"
    "  box: {lower: [0, -1500], upper: [3000, 0], cells: auto, shape: quad}\n"
    "  # file: basin.msh          # in place of the box: a Gmsh mesh, or a .geo script\n"
    "accuracy: 0.01               # sipwave picks the degree, the cells and the scheme\n"
    "\n"
    "materials:                   # by the mesh's physical groups; values may depend on x, y, z\n"
    "  default: {density: 2200, vp: \"3200 - 0.5*y\", vs: \"1850 - 0.3*y\"}\n"
    "  # In place of vp and vs: lambda and mu, young and poisson, or a Voigt matrix as stiffness.\n"
    "\n"
    "boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...\n"
    "  default: open              # waves leave, as if the medium went on\n"
    "  ymax: free                 # or fixed\n"
    "\n"
    "sources:\n"
    "  - {type: point, at: [1000, -50], direction: [0, -1], amplitude: 1e6,\n"
    "     wavelet: {type: ricker, frequency: f0}}\n"
    "  # - {type: moment, at: [1500, -700], tensor: [0, 0, 1e9], wavelet: {type: ricker, "
    "frequency: f0}}\n"
    "receivers:\n"
    "  - {name: station, at: [2200, 0]}\n"
    "  - {name: surface, from: [100, 0], to: [2900, 0], count: 29}\n"
    "\n"
    "time: {end: 1.4}             # the penalty and the step are estimated: nothing to tune\n"
    "output: {directory: out, snapshots: 20}\n";

const sw_physics sw_elastic = {
    .name = "elastic",
    .title = "Elastic",
    .field = SW_VECTOR_FIELD,
    .field_name = "displacement",
    .field_unit = "m",
    .energy_name = "mechanical energy",
    .energy_units = {"J/m²", "J/m", "J"},
    .keys = {[DENSITY] = {"density", .required = true},
             [VP] = {"vp", .form = 1, .speed = true},
             [VS] = {"vs", .sign = SW_FROM_ZERO, .form = 1, .speed = true},
             [LAMBDA] = {"lambda", .sign = SW_ANY_SIGN, .form = 2},
             [MU] = {"mu", .sign = SW_FROM_ZERO, .form = 2},
             [YOUNG] = {"young", .form = 3},
             [POISSON] = {"poisson", .sign = SW_ANY_SIGN, .form = 3},
             [STIFFNESS] = {"stiffness", .sign = SW_FROM_ZERO, .form = 4, .matrix = true},
             [DAMPING] = {"damping", .sign = SW_FROM_ZERO},
             [Q] = {"q", .quality = 3},
             [QP] = {"qp", .quality = 1},
             [QS] = {"qs", .sign = SW_FROM_ZERO, .quality = 2}},
    .make = make,
    .stiffness = SW_ELASTIC_STIFFNESS,
    .neumann_word = "free",
    .dirichlet_word = "fixed",
    .moments = true,
    .starter = starter,
};
