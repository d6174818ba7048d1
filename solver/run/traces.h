/* The rows of the trace files: one a step, or one at each multiple of output.trace_interval. */
#ifndef SW_RUN_TRACES_H
#define SW_RUN_TRACES_H

#include "io/output/output.h"
#include "solver/simulation.h"

typedef struct {
  sw_receiver_set receivers;
  double step, interval;
  int64_t width; /* of the values in a row; any rates follow them */
  /* What a checkpoint must keep: the number of rows so far, and then the last levels' rows. */
  int64_t state_count;
  double *state;
  double *row;
} sw_traces;

sw_traces *sw_traces_create(const sw_problem *problem, double step, sw_error *error);
void sw_traces_free(sw_traces *traces);

/* The rows that a run of so many steps writes. */
int64_t sw_traces_rows(const sw_traces *traces, int64_t steps);

/* Collective, but fails on rank 0 alone. Call it at each level. */
bool sw_traces_record(sw_traces *traces, const sw_simulation *simulation, sw_output *output,
                      sw_error *error);

/* Writes the rows that a run of under three steps has held back. */
bool sw_traces_flush(sw_traces *traces, int64_t level, sw_output *output, sw_error *error);

#endif
