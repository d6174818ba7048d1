/* The rows of the trace files: one a step, or one at each multiple of output.trace_interval. */
#ifndef SW_SOLVER_RUN_TRACES_H
#define SW_SOLVER_RUN_TRACES_H

#include "io/output/output.h"
#include "solver/simulation/simulation.h"

typedef struct {
  sw_receiver_set receivers;
  double step, interval;
  /* The multiple of the interval that comes next, and then the last steps' rows. */
  int64_t state_count;
  double *state;
  int64_t complete_step; /* with no interval, the first at which the files have those rows too */
  double *row;
} sw_traces;

sw_traces *sw_traces_create(const sw_problem *problem, double step, double interval,
                            sw_error *error);
void sw_traces_free(sw_traces *traces);

/* The rows that a run of so many steps writes. */
int64_t sw_traces_rows(const sw_traces *traces, int64_t steps);

/* Whether a checkpoint at this step must keep the state. */
bool sw_traces_need_saving(const sw_traces *traces, int64_t step_index);

/* Goes on from a checkpoint at `step_index`, whatever interval the run had until then. `saved` is
 * the state that it kept, or null. It may fail on rank 0 alone. */
bool sw_traces_resume(sw_traces *traces, int64_t step_index, const double *saved, sw_output *output,
                      sw_error *error);

/* Collective, but fails on rank 0 alone. Call it at each step. */
bool sw_traces_record(sw_traces *traces, const sw_simulation *simulation, sw_output *output,
                      sw_error *error);

/* Writes the rows that a run of under three steps has held back. */
bool sw_traces_flush(sw_traces *traces, int64_t step_index, sw_output *output, sw_error *error);

#endif
