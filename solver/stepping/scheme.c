/* What each scheme and precision allows. */
#include "estimators/bound.h"
#include "kernels/mesh/geometry.h"
#include "kernels/space/absorbing.h"
#include "solver/stepping/friction.h"
#include "solver/stepping/stepper.h"

static bool refuse_losses(const sw_space *space, sw_index cell, sw_friction *friction,
                          sw_error *error) {
  if (!sw_friction_of(friction, space, cell, 1, error))
    return false;
  bool damped = friction->kind != SW_FRICTION_NONE;
  if (!damped && !sw_absorbing_sides(space, cell))
    return true;
  double x[3];
  sw_cell_centre(space->mesh, cell, x);
  return sw_fail(error, SW_BAD_INPUT,
                 "the scheme lax-wendroff cannot take %s, as near %s: it would be only second "
                 "order in time. Use time.scheme: leapfrog",
                 damped ? "damping, conductivity or a sponge" : "an absorbing boundary",
                 sw_point_text(x, space->mesh->dimension).text);
}

bool sw_scheme_check(const sw_space *space, sw_scheme scheme, bool local, sw_error *error) {
  if (scheme == SW_LEAPFROG)
    return true;
  if (local)
    return sw_fail(error, SW_BAD_INPUT,
                   "the scheme lax-wendroff cannot take local time steps, which are second order. "
                   "Use time.scheme: leapfrog, or time.local: false");
  sw_friction friction = {0};
  bool ok = true;
  for (sw_index cell = 0; ok && cell < space->mesh->owned_count; cell++)
    ok = refuse_losses(space, cell, &friction, error);
  sw_friction_clear(&friction);
  return sw_comm_agree(space->mesh->comm, error);
}

double sw_scheme_limit(sw_scheme scheme, sw_precision precision, double eigenvalue) {
  /* Rounding the operator moves its eigenvalues by a few times 6e-8 of the largest. */
  double margin = precision == SW_SINGLE ? 1 - 1e-5 : 1;
  return margin * sw_leapfrog_limit(scheme == SW_LAX_WENDROFF ? eigenvalue / 3 : eigenvalue);
}

double sw_energy_tolerance(sw_precision precision) {
  return precision == SW_SINGLE ? 1e-3 : 1e-9;
}

double sw_stepper_bytes(const sw_space *space, sw_precision precision, sw_scheme scheme,
                        bool loads_everywhere) {
  double unknowns = 0;
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
    unknowns += sw_cell_unknowns(space, cell);
  int vectors = scheme == SW_LAX_WENDROFF ? 4 + 3 * loads_everywhere : 2 + loads_everywhere;
  return vectors * unknowns * (precision == SW_SINGLE ? 4 : 8);
}
