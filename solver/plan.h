/* The choice of time step for a problem, and where it stands against what is proven. */
#ifndef SW_PLAN_H
#define SW_PLAN_H

#include "estimators/bound.h"
#include "solver/problem.h"

typedef struct {
  bool exact;  /* also find the true limit */
  double step; /* if positive, the step of an earlier run that this one continues */
} sw_plan_options;

/* Limits are those of the case's scheme, before `safety`. */
typedef struct {
  sw_bound *bound;
  double proven; /* the limit from `bound` */
  double limit;  /* that of the case's method: `proven` for a step set by hand */
  double exact;  /* the true limit; 0 if nobody needed it */
  double step;
  int64_t steps; /* 0 if the case gives no length */
  double seconds;
} sw_plan;

/* Collective. `options` may be null. Warns of values that are outside the guarantee. */
sw_plan *sw_plan_create(const sw_problem *problem, const sw_plan_options *options,
                        const sw_observer *observer, sw_error *error);
void sw_plan_free(sw_plan *plan);

#endif
