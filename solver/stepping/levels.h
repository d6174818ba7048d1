/* Levels for local time steps: a cell of level l is updated 2^l times a coarse step, and may have
 * an eigenvalue 3^l times as large as a cell of level 0. All functions are collective, and their
 * results do not depend on threads or ranks. */
#ifndef SW_LEVELS_H
#define SW_LEVELS_H

#include "estimators/bound.h"

enum { SW_MAX_LEVELS = 14 };

typedef struct {
  int count;   /* 1 if local steps would not pay; then `gain` is 1 and the rest is void */
  double step; /* the coarse one */
  double gain; /* the work of global steps over that of these, by a model */
  int64_t cells[SW_MAX_LEVELS]; /* in each level, of the whole mesh */
  uint8_t *levels;              /* [cell_count], for sw_cell_loads */
  uint8_t *tiers;               /* [cell_count], for sw_operator_options */
} sw_levels;

typedef struct {
  double global_step;  /* what the run would take without levels */
  double safety;       /* multiplies the coarse step, unless that is set by hand */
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

void sw_levels_free(sw_levels *levels);

#endif
