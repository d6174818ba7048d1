/* A run's tables in joules: its energy, and the power through its surfaces. All functions are
 * collective, but may fail on one rank alone. */
#ifndef SW_SOLVER_RUN_LOGS_H
#define SW_SOLVER_RUN_LOGS_H

#include "io/output/checkpoint.h"
#include "solver/run/results.h"

#include <jansson.h>

/* Start it zeroed. A table that the model does not ask for has no columns. */
typedef struct {
  const sw_simulation *simulation;
  const sw_plan *plan;
  sw_sheet joules, power, spectrum;
} sw_logs;

/* It takes the rows so far from the checkpoint, unless that is null. */
bool sw_logs_init(sw_logs *logs, const sw_simulation *simulation, const sw_plan *plan,
                  const sw_checkpoint *resumed, sw_error *error);
void sw_logs_clear(sw_logs *logs);

/* Call it at each step up to the plan's last. */
bool sw_logs_record(sw_logs *logs, bool last, sw_error *error);

/* Appends what a checkpoint must keep. */
void sw_logs_list(const sw_logs *logs, sw_state *state);

/* At the run's end: works out the spectrum, and adds to the summary. */
bool sw_logs_conclude(sw_logs *logs, json_t *summary, sw_error *error);

bool sw_logs_write(const sw_logs *logs, sw_folder *folder, sw_error *error);

/* Leaves the logs empty. */
bool sw_logs_hand_over(sw_logs *logs, sw_results *results, sw_error *error);

#endif
