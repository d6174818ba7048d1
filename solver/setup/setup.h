/* All that comes before the stepping, and what there is to say about it. */
#ifndef SW_SOLVER_SETUP_SETUP_H
#define SW_SOLVER_SETUP_SETUP_H

#include "io/output/cells.h"
#include "solver/checks/error.h"
#include "solver/checks/media.h"
#include "solver/checks/resolution.h"

#include <jansson.h>

typedef struct {
  sw_plan_options plan;
  bool will_run; /* then a run that is too large is refused, and not just warned of */
  bool
      raw_traces; /* the caller reads the receivers as it steps, so time dispersion stays in them */
} sw_setup_options;

typedef struct {
  sw_problem *problem;
  sw_plan *plan;
  sw_media media;
  sw_resolution resolution;
  sw_prediction prediction;
  double memory;       /* the bytes that a run is expected to take, on all ranks together */
  double *local_steps; /* [owned_count]: each cell's own limit */

  /* Passes everything on to the caller's observer, and keeps the warnings. */
  sw_observer observer;
  const sw_observer *caller;
  bool holding;                   /* the caller gets no warning until it is known that they stand */
  json_t *warnings, *suggestions; /* arrays of text */

  double start; /* by omp_get_wtime */
  struct {
    double mesh, rest; /* beyond the problem's and the plan's */
  } seconds;
} sw_setup;

/* Collective. The model and the observer, which may be null, must outlive the set-up. What the
 * set-up chooses is written into the model. */
sw_setup *sw_setup_create(sw_model *model, sw_setup_options options, const sw_comm *comm,
                          const sw_observer *observer, sw_error *error);
void sw_setup_free(sw_setup *setup);

sw_cell_estimates sw_setup_estimates(const sw_setup *setup);

#endif
