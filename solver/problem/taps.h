/* A quantity at sources or receivers, as weights on the unknowns of owned cells. Gradients are
 * those of space/recovery.h.
 *
 * A point on a vertex, edge or face takes the mean of its cells. On a shore it takes the fluid's
 * pressure, and all else from the solid. */
#ifndef SW_SOLVER_PROBLEM_TAPS_H
#define SW_SOLVER_PROBLEM_TAPS_H

#include "solver/problem/problem.h"

typedef struct {
  int64_t point;
  sw_index cell;
  sw_time_form form;
  double *weights; /* [the quantity's component][the cell's unknowns] */
} sw_tap;

typedef struct {
  int64_t count, capacity;
  sw_tap *items; /* by point */
} sw_taps;

/* Collective. For `count` points from `first` on, among the sources and then the receivers.
 * SW_FIELD has taps in fluid cells only. Start them zeroed, and clear them after a failure too. */
bool sw_taps_find(sw_taps *taps, const sw_problem *problem, int first, int count,
                  sw_quantity quantity, sw_error *error);
void sw_taps_clear(sw_taps *taps);

#endif
