/* The flux of a fluid's potential at sources and receivers, as weights on owned cells. See
 * space/recovery.h. */
#ifndef SW_SOLVER_PROBLEM_TAPS_H
#define SW_SOLVER_PROBLEM_TAPS_H

#include "solver/problem/problem.h"

typedef struct {
  sw_hit hit;      /* its cell is the one that the weights are for */
  double *weights; /* [axis][the cell's basis size], with the hit's share */
} sw_tap;

typedef struct {
  int64_t count, capacity;
  sw_tap *items; /* by point */
} sw_taps;

/* Collective. For `count` points from `first` on, among the sources and then the receivers. Start
 * it zeroed, and clear it after a failure too. */
bool sw_taps_find(sw_taps *taps, const sw_problem *problem, int first, int count, sw_error *error);
void sw_taps_clear(sw_taps *taps);

#endif
