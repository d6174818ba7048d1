/* The rows of the trace files when time dispersion is removed. Each comes some steps after its
 * time, so the last come after the run's end, and after its last checkpoint. */
#ifndef SW_SOLVER_RUN_LATE_TRACES_H
#define SW_SOLVER_RUN_LATE_TRACES_H

#include "io/output/output.h"
#include "solver/simulation/history.h"

typedef struct {
  sw_history history;
  double spacing;  /* of the rows, in time */
  double marks[2]; /* the time of the last row, or -1; and the history's first step */
  double *row;
} sw_late_traces;

/* With no interval, there is a row a step. Clear them after a failure too. */
bool sw_late_traces_init(sw_late_traces *traces, const sw_plan *plan,
                         const sw_receiver_set *receivers, double interval, sw_error *error);
void sw_late_traces_clear(sw_late_traces *traces);

/* Collective, but may fail on one rank alone. Call it at each step up to sw_last_step. */
bool sw_late_traces_record(sw_late_traces *traces, const sw_simulation *simulation,
                           sw_output *output, sw_error *error);

/* Appends what a checkpoint must keep. */
void sw_late_traces_list(sw_late_traces *traces, sw_state *state);

/* False, with no error, if the checkpoint lacks that. */
bool sw_late_traces_resume(sw_late_traces *traces, const sw_checkpoint *checkpoint,
                           sw_error *error);

#endif
