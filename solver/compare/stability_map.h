/* Which steps are stable at which multiples of a problem's penalty, from the operator's spectrum.
 */
#ifndef SW_SOLVER_COMPARE_STABILITY_MAP_H
#define SW_SOLVER_COMPARE_STABILITY_MAP_H

#include "solver/problem/plan.h"

enum { SW_MAP_SCALES = 12, SW_MAP_STEPS = 16 };

typedef struct {
  double scales[SW_MAP_SCALES]; /* ascending, with 1 among them */
  double limits[SW_MAP_SCALES]; /* the true limit at each; 0 where no step is stable */
  double steps[SW_MAP_STEPS];   /* ascending, with the plan's among them */
} sw_stability_map;

/* Collective. */
bool sw_stability_map_find(const sw_problem *problem, const sw_plan *plan,
                           const sw_observer *observer, sw_stability_map *map, sw_error *error);

#endif
