/* A whole run: the stepping, its files, and its part of the summary. */
#ifndef SW_SOLVER_RUN_RUN_H
#define SW_SOLVER_RUN_RUN_H

#include "io/output/checkpoint.h"
#include "solver/run/destination.h"

#include <signal.h>

typedef struct {
  sw_folder *folder;   /* null to write nothing */
  const sw_case *spec; /* whose model was set up; needed only with a folder or results */
  bool checkpoints;
  const sw_checkpoint *resumed; /* from sw_resume_open, or null */
  /* Unless null: once a signal handler sets this on any rank, the run stops after its step. */
  const volatile sig_atomic_t *stop;
  /* Unless null, called at each step, up to sw_last_step. */
  void (*visit)(void *context, const sw_simulation *simulation);
  void *context;
  sw_results *results;   /* null to keep nothing in memory */
  const sw_operator *op; /* of sw_plan_operator, or null */
} sw_run_options;

/* Collective. Adds to the summary of sw_summarise_setup, and keeps the folder's copy of it true.
 * A run that is stopped succeeds, with the value of *stop as the summary's "signal". One that
 * fails or is unstable keeps its output so far. One that is known to be unstable fails at its end,
 * if not before. */
bool sw_run(const sw_setup *setup, const sw_run_options *options, json_t *summary, sw_error *error);

#endif
