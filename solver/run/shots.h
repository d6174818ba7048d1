/* The shots of a case, one after the other on one set-up and one operator. */
#ifndef SW_SOLVER_RUN_SHOTS_H
#define SW_SOLVER_RUN_SHOTS_H

#include "solver/run/run.h"

typedef struct {
  sw_case *spec;
  sw_setup *setup;    /* for all of their sources and receivers together */
  sw_run_options how; /* with the folder that holds theirs */
  void (*ended)(void *context, const json_t *entry); /* or null */
  void *context;
} sw_shots;

/* Collective. It ends at the first that fails or is stopped. The case, the problem and the plan are
 * then those of that shot. */
bool sw_run_shots(const sw_shots *shots, json_t *summary, sw_error *error);

#endif
