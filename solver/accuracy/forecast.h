/* The error and the work of a run with given settings. Both are predictions, not bounds. */
#ifndef SW_SOLVER_ACCURACY_FORECAST_H
#define SW_SOLVER_ACCURACY_FORECAST_H

#include "solver/accuracy/survey.h"

typedef struct {
  int degree;        /* where it is open */
  int64_t blocks[3]; /* of a box whose cells are open; else zeros */
  /* The cells' widths, their sw_step_class.rate and their number, over those of the surveyed mesh.
   */
  double width, rate, cells;

  sw_precision precision;
  const sw_scheme *scheme;
  bool removes_dispersion, sharp;
  double step;
  /* With local steps: the share of the cells in fine levels, and the work over that of one sweep.
   */
  double fine_share, local_work;
} sw_settings;

/* Relative L2 errors in a trace, by their cause. */
typedef struct {
  double cells, near_source, material, step, rounding;
} sw_forecast;

static inline double sw_spatial_error(const sw_forecast *forecast) {
  return hypot(hypot(forecast->cells, forecast->near_source), forecast->material);
}

static inline double sw_whole_error(const sw_forecast *forecast) {
  return fmin(hypot(sw_spatial_error(forecast), hypot(forecast->step, forecast->rounding)),
              M_SQRT2);
}

/* These fill in the first three, and the last two. */
void sw_forecast_space(const sw_survey *survey, const sw_settings *settings, sw_forecast *forecast);
void sw_forecast_time(const sw_survey *survey, const sw_settings *settings, sw_forecast *forecast);

/* The largest eigenvalue that the estimates will prove for a class of cells. */
double sw_forecast_eigenvalue(const sw_survey *survey, const sw_settings *settings,
                              const sw_step_class *cells);

/* In the units of operator/cost.h. `regular` meshes have few distinct cells. */
double sw_forecast_work(const sw_survey *survey, const sw_settings *settings, bool regular);

#endif
