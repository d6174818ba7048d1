/* A run's traces at even times, kept so that they can be set against another run's. */
#ifndef SW_SOLVER_COMPARE_SAMPLES_H
#define SW_SOLVER_COMPARE_SAMPLES_H

#include "solver/simulation/history.h"

typedef struct {
  sw_history history; /* of use only while its plan lives */
  double end;
  int64_t count, taken; /* of times */
  double *values;       /* [count][history.width] */
  sw_error error;
} sw_samples;

/* Clear them after a failure too. */
bool sw_samples_init(sw_samples *samples, const sw_problem *problem, const sw_plan *plan,
                     double end, sw_error *error);
void sw_samples_clear(sw_samples *samples);

/* Collective. Call it at each step. */
void sw_samples_visit(sw_samples *samples, const sw_simulation *simulation);

/* The relative L2 difference of all traces together; NaN if there are none, or they do not match.
 */
double sw_samples_difference(const sw_samples *samples, const sw_samples *reference);

#endif
