/* The fields at t = 0. */
#ifndef SW_SOLVER_STEPPING_INITIAL_H
#define SW_SOLVER_STEPPING_INITIAL_H

#include "solver/stepping/motion.h"

/* Collective. Sets `value` to u and `change` to Δt·u', and chooses the exponent. A null `initial`
 * leaves them at rest. */
bool sw_set_initial(sw_motion *motion, const sw_initial *initial, sw_error *error);

/* Collective. The energy in the squares of `value` or `change`, as if they were a change. */
double sw_kinetic_energy(const sw_motion *motion, const void *vector);

#endif
