/* The sources' signals for a run whose traces have their time dispersion removed. */
#ifndef SW_SOLVER_LOADS_WARPED_H
#define SW_SOLVER_LOADS_WARPED_H

#include "solver/problem/plan.h"

typedef struct sw_warped sw_warped;

/* For all steps of the plan, and those that its last traces need. */
sw_warped *sw_warped_create(const sw_model *model, const sw_plan *plan, sw_error *error);
void sw_warped_free(sw_warped *warped);

/* What takes the place of sw_source_signal. */
double sw_warped_signal(const sw_warped *warped, const sw_source *source, int64_t n);

#endif
