/* The error that a run's traces are predicted to have, and a warning if it is large. Stable is not
 * accurate. */
#ifndef SW_SOLVER_CHECKS_ERROR_H
#define SW_SOLVER_CHECKS_ERROR_H

#include "solver/accuracy/forecast.h"
#include "solver/problem/plan.h"

/* Above this, a run that asks for no accuracy is warned. */
#define SW_NOTABLE_ERROR 0.02

typedef struct {
  bool known; /* there are frequencies to judge by */
  sw_forecast forecast;
  double travel;    /* in periods of the mean frequency */
  int too_near;     /* see sw_survey */
  double cell_size; /* if the cells are too coarse: the size that the coarsest would need; else 0 */
} sw_prediction;

/* Not collective. */
sw_prediction sw_predict_error(const sw_problem *problem, const sw_plan *plan,
                               const sw_survey *survey, const sw_observer *observer);

/* A predicted error, as in "0.25%". It stops at 100%, as nothing of the traces is right by then. */
sw_short_text sw_percent_off(double error);

#endif
