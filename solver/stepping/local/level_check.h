/* Whether one level of local time steps is stable, and if not, which of its cells are to blame.
 * All functions are collective. */
#ifndef SW_SOLVER_STEPPING_LOCAL_LEVEL_CHECK_H
#define SW_SOLVER_STEPPING_LOCAL_LEVEL_CHECK_H

#include "estimators/lanczos.h"
#include "kernels/operator/coupling.h"
#include "solver/stepping/filter.h"

/* The map R_l K_l R_l over its limit, whose spectrum must lie in [0, 1). */
typedef struct {
  const sw_operator *op; /* in double precision, with the levels as its tiers */
  int level;
  double step;
  uint64_t seed;         /* of the random vectors */
  double headroom;       /* if positive, level 0 is checked at so many times its operator */
  sw_coupling *coupling; /* unless null, level 0 is checked with the shores */
} sw_level_check;

/* A rough look at both ends of the spectrum, from within. */
bool sw_level_glance(const sw_level_check *check, sw_ritz *ritz, sw_error *error);

/* If the finer levels hold, a spectrum that reaches 0.999 is certified with a probability below
 * 1e-11. */
bool sw_level_certify(const sw_level_check *check, sw_ritz *ritz, bool *certified, sw_error *error);

/* Sets blamed[owned_count] for the level's cells in which modes above `share` of the limit peak.
 * `levels` has the ghosts too. */
bool sw_level_blame(const sw_level_check *check, const uint8_t *levels, double share, bool *blamed,
                    sw_error *error);

#endif
