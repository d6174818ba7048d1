/* The search for levels of local time steps. All functions are collective, and their results do not
 * depend on threads or ranks. */
#ifndef SW_SOLVER_STEPPING_LOCAL_SEARCH_H
#define SW_SOLVER_STEPPING_LOCAL_SEARCH_H

#include "estimators/bound.h"
#include "solver/stepping/local/levels.h"

typedef struct {
  double global_step;  /* what the run would take without levels */
  double safety;       /* multiplies the coarse step, unless that is set by hand */
  double longest_step; /* if positive, a chosen step is no longer */
  double step_by_hand; /* if positive, the coarse step: the levels are fitted to it */
  double end;          /* if positive, a chosen step shrinks so that a whole number ends there */
  double resumed_step; /* if positive, the step of an earlier run, whose levels then come back */
} sw_levels_options;

/* Unchecked, and cheaper than a few steps: for reports, not for running. */
sw_levels *sw_levels_predict(const sw_space *space, const sw_bound *bound,
                             const sw_levels_options *options, sw_error *error);

/* Checked level by level, at `step`, with a margin that covers single precision. If B is
 * semidefinite, the chance that these levels are unstable is below 1e-9. */
sw_levels *sw_levels_choose(const sw_space *space, const sw_penalty *penalty, const sw_bound *bound,
                            const sw_levels_options *options, const sw_observer *observer,
                            sw_error *error);

#endif
