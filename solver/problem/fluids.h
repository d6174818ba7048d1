/* Whether the fluids of a model can have a potential. */
#ifndef SW_SOLVER_PROBLEM_FLUIDS_H
#define SW_SOLVER_PROBLEM_FLUIDS_H

#include "kernels/model/model.h"
#include "kernels/space/phases.h"

/* Collective. Null if there is no fluid, after a failure, or if `obstacle` says what a potential
 * cannot take. That is a failure too, unless the potential was only a default. */
sw_phases *sw_find_fluids(const sw_model *model, const sw_mesh *mesh, const sw_binding *binding,
                          const char **obstacle, sw_error *error);

#endif
