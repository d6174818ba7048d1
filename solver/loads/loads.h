/* All that drives a simulation: point sources, forcing and boundary data. */
#ifndef SW_SOLVER_LOADS_LOADS_H
#define SW_SOLVER_LOADS_LOADS_H

#include "solver/problem/plan.h"
#include "solver/stepping/options.h"

typedef struct sw_loads sw_loads;

/* Collective. The problem must outlive the loads. */
sw_loads *sw_loads_create(const sw_problem *problem, const sw_plan *plan, sw_error *error);
void sw_loads_free(sw_loads *loads);

sw_load sw_loads_for_stepper(sw_loads *loads);

/* About how many bytes they take on this rank, without making them. */
double sw_loads_bytes(const sw_problem *problem);

#endif
