/* The electric field, in the plane in 2D:  εE'' + conductivity·E' = -curl(curl E/μ) - J'. */
#include "kernels/physics/physics.h"

enum { PERMITTIVITY, PERMEABILITY, CONDUCTIVITY, DAMPING };

/* CODATA 2018, with ε₀ such that light has its exact speed. */
static const double vacuum_permeability = 1.25663706212e-6, speed_of_light = 299792458;

static double vacuum_permittivity(bool si_units) {
  return si_units ? 1 / (vacuum_permeability * speed_of_light * speed_of_light) : 1;
}

/* A field across the plane has the curl's size in its gradient. */
static bool make_out_of_plane(const sw_material_values *given, sw_material *material,
                              sw_material_fault *fault) {
  (void)fault;
  const double *v = given->values;
  double mu0 = given->si_units ? vacuum_permeability : 1, c = given->si_units ? speed_of_light : 1;
  material->rho = v[PERMITTIVITY] / (mu0 * c * c);
  material->direct = 1 / (v[PERMEABILITY] * mu0);
  material->damping = v[DAMPING] + v[CONDUCTIVITY] / material->rho;
  return true;
}

static bool make(const sw_material_values *given, sw_material *material, sw_material_fault *fault) {
  make_out_of_plane(given, material, fault);
  material->transposed = -material->direct;
  return true;
}

static const char starter[] =
    "# A dipole pulse in a metal box with a glass floor. Run it with: sipwave run THIS_FILE\n"
    "physics: maxwell             # the unknown is the electric field, in the plane in 2D\n"
    "units: si                    # materials are relative to the vacuum; without this line c = 1\n"
    "constants: {f0: 0.5e9}       # any number below may be a formula in these and pi\n"
    "\n"
    "mesh:                        # use triangles or tetrahedra: other shapes have spurious modes\n"
    "  box: {lower: [0, 0], upper: [1.5, 1], cells: auto, shape: triangle}\n"
    "  # file: cavity.msh         # in place of the box: a Gmsh mesh, or a .geo script\n"
    "accuracy: 0.01               # sipwave picks the degree, the cells and the scheme\n"
    "\n"
    "materials:                   # by the mesh's physical groups; values may depend on x, y, z\n"
    "  default: {permittivity: \"y < 2/7 ? 2.25 : 1\", permeability: 1, conductivity: 0}\n"
    "\n"
    "boundaries:                  # by group, or by the sides xmin, xmax, ymin, ...\n"
    "  default: pec               # or pmc, or open\n"
    "\n"
    "sources:                     # the wavelet is the current\n"
    "  - {type: dipole, at: [0.52, 0.62], direction: [0, 1], amplitude: 1e-3,\n"
    "     wavelet: {type: ricker, frequency: f0}}\n"
    "receivers:\n"
    "  - {name: probe, at: [1.1, 0.6]}\n"
    "\n"
    "time: {end: 8e-9}            # the penalty and the step are estimated: nothing to tune\n"
    "output: {directory: out, snapshots: 20}\n";

#define BOTH_POLARISATIONS                                                                         \
  .name = "maxwell", .title = "Maxwell", .field_name = "E", .field_unit = "V/m",                   \
  .si_on_request = true, .matched = true, .partner = SW_PARTNER_H,                                 \
  .energy_name = "electromagnetic energy of the time derivatives ∂E/∂t and ∂H/∂t",                 \
  .energy_units = {"J/(m² s²)", "J/(m s²)", "J/s²"},                                               \
  .keys = {[PERMITTIVITY] = {"permittivity", .usual = "1"},                                        \
           [PERMEABILITY] = {"permeability", .usual = "1"},                                        \
           [CONDUCTIVITY] = {"conductivity", .sign = SW_FROM_ZERO},                                \
           [DAMPING] = {"damping", .sign = SW_FROM_ZERO}},                                         \
  .pole_unit = vacuum_permittivity, .neumann_word = "pmc", .dirichlet_word = "pec",                \
  .currents = true

static const sw_physics out_of_plane = {BOTH_POLARISATIONS, .field = SW_SCALAR_FIELD,
                                        .make = make_out_of_plane};

const sw_physics sw_maxwell = {
    BOTH_POLARISATIONS,
    .field = SW_VECTOR_FIELD,
    .make = make,
    .stiffness = SW_CURL_STIFFNESS,
    .against_lines = "Maxwell needs a 2D or 3D mesh. For a plane wave along a line, set "
                     "`polarization: out-of-plane`",
    .against_four_sides =
        "Maxwell's equations have spurious modes on quadrilaterals, hexahedra and "
        "other cells with four-sided faces: the run is stable, but shows "
        "resonances that are not real. Use triangles or tetrahedra",
    .out_of_plane = &out_of_plane,
    .starter = starter,
};
