/* Sharing the work of local time steps among ranks. */
#ifndef SW_SOLVER_SETUP_REDEAL_H
#define SW_SOLVER_SETUP_REDEAL_H

#include "solver/problem/plan.h"

/* Collective. Levels are known only once the mesh has been dealt out, so this deals it out again,
 * each level evenly, replaces the problem and moves the plan over to it. It does nothing on one
 * rank or without local steps. After a failure both can only be freed. */
bool sw_redeal_by_level(sw_problem **problem, sw_plan *plan, sw_error *error);

/* Collective, on a problem that is bound but has no space yet. Where fluids, attenuation or poles
 * make cells cheaper or dearer, it replaces the problem by one that is dealt out by those costs. */
bool sw_redeal_by_medium(sw_problem **problem, sw_error *error);

#endif
