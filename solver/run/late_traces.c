#include "solver/run/late_traces.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { WRITTEN, FIRST_STEP };

static const char marks_name[] = "late_trace_marks", rows_name[] = "late_trace_rows";

bool sw_late_traces_init(sw_late_traces *traces, const sw_plan *plan,
                         const sw_receiver_set *receivers, double interval, sw_error *error) {
  *traces = (sw_late_traces){.history = {.plan = plan, .row = receivers->row},
                             .spacing = interval > 0 ? interval : plan->step,
                             .marks = {[WRITTEN] = -1},
                             .row = sw_new(double, receivers->row.length, error)};
  return traces->row != NULL;
}

void sw_late_traces_clear(sw_late_traces *traces) {
  sw_history_clear(&traces->history);
  free(traces->row);
}

static double next_time(const sw_late_traces *traces) {
  double written = traces->marks[WRITTEN];
  return written < 0 ? 0 : (floor(written / traces->spacing * (1 + 1e-12)) + 1) * traces->spacing;
}

bool sw_late_traces_record(sw_late_traces *traces, const sw_simulation *simulation,
                           sw_output *output, sw_error *error) {
  sw_history *history = &traces->history;
  const sw_plan *plan = history->plan;
  sw_simulation_row(simulation, traces->row);
  double *added = sw_history_extend(history, 1, error);
  if (!added)
    return false;
  memcpy(added, traces->row, (size_t)history->row.length * sizeof *added);
  while (next_time(traces) / plan->step <= (double)plan->steps * (1 + 1e-12)) {
    double time = next_time(traces), position = fmin(time / plan->step, (double)plan->steps);
    if (sw_history_window(history, position).last >= history->first + history->count)
      break;
    if (!sw_history_at(history, position, traces->row, error) ||
        !sw_output_traces(output, time, traces->row, error))
      return false;
    traces->marks[WRITTEN] = time;
    sw_history_forget(history, position);
  }
  return true;
}

void sw_late_traces_list(sw_late_traces *traces, sw_state *state) {
  const sw_history *history = &traces->history;
  traces->marks[FIRST_STEP] = (double)history->first;
  state->lists[state->list_count++] = (sw_state_numbers){marks_name, 2, traces->marks};
  state->lists[state->list_count++] =
      (sw_state_numbers){rows_name, history->count * history->row.length, history->rows};
}

bool sw_late_traces_resume(sw_late_traces *traces, const sw_checkpoint *checkpoint,
                           sw_error *error) {
  const sw_state_numbers *marks = sw_checkpoint_numbers(checkpoint, marks_name);
  const sw_state_numbers *rows = sw_checkpoint_numbers(checkpoint, rows_name);
  sw_history *history = &traces->history;
  int64_t count = rows && history->row.length > 0 ? rows->count / history->row.length : 0;
  history->first = checkpoint->run.step + 1 - count;
  if (!marks || !rows || marks->count != 2 || rows->count != count * history->row.length ||
      marks->values[FIRST_STEP] != (double)history->first ||
      !(marks->values[WRITTEN] <= checkpoint->run.time))
    return false;
  traces->marks[WRITTEN] = marks->values[WRITTEN];
  double *kept = sw_history_extend(history, count, error);
  if (kept)
    memcpy(kept, rows->values, (size_t)rows->count * sizeof *kept);
  return kept != NULL;
}
