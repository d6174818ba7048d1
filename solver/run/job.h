/* All that `run` does with a case: the set-up, and then its run or each of its shots. */
#ifndef SW_SOLVER_RUN_JOB_H
#define SW_SOLVER_RUN_JOB_H

#include "solver/run/run.h"

typedef struct {
  sw_folder *folder;   /* or null */
  sw_results *results; /* or null */
  const sw_comm *comm;
  const sw_observer *observer;
  bool exact; /* also find the true limit of the step */
  /* Called once the set-up is in the summary, with the time that a run resumes at, or -1. Returns
   * what can stop the steps; see sw_run_options. */
  const volatile sig_atomic_t *(*ready)(void *context, const json_t *summary, double resumed_at);
  /* Unless null, called with each shot's entry in the summary. */
  void (*shot_ended)(void *context, const json_t *entry);
  void *context;
} sw_job;

/* Collective. As sw_run, of which the summary has a "status" once it has begun. */
bool sw_run_case(sw_case *spec, const sw_job *job, json_t *summary, sw_error *error);

#endif
