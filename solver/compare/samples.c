#include "solver/compare/samples.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* A prime, so that no steady oscillation is sampled in one phase. Many receivers need fewer. */
enum { TIMES = 2003, FEW_TIMES = 101, MOST_VALUES = 1 << 22 };

bool sw_samples_init(sw_samples *samples, const sw_problem *problem, const sw_plan *plan,
                     double end, sw_error *error) {
  sw_row_layout row =
      sw_row_of(sw_space_setting(problem->space, false), problem->model->receiver_count, false, 0);
  int64_t width = row.length;
  *samples = (sw_samples){.history = {.plan = plan, .row = row},
                          .end = end,
                          .count = width * TIMES > MOST_VALUES ? FEW_TIMES : TIMES};
  /* Two more rows take what the receivers read. */
  samples->values = sw_new(double, (samples->count + 2) * width, error);
  return sw_comm_agree(problem->mesh->comm, error);
}

void sw_samples_clear(sw_samples *samples) {
  sw_history_clear(&samples->history);
  free(samples->values);
}

void sw_samples_visit(sw_samples *samples, const sw_simulation *simulation) {
  sw_history *history = &samples->history;
  if (history->row.length == 0)
    return;
  double *read = samples->values + samples->count * history->row.length;
  sw_simulation_receivers(simulation, read, read + history->row.length);
  double *row = sw_failed(&samples->error) ? NULL : sw_history_extend(history, 1, &samples->error);
  if (!row)
    return;
  memcpy(row, read, (size_t)history->row.length * sizeof *row);
  for (; samples->taken < samples->count; samples->taken++) {
    double position =
        samples->end * (double)(samples->taken + 1) / (double)samples->count / history->plan->step;
    if (position > (double)history->plan->steps * (1 + 1e-9) ||
        sw_history_window(history, position).last >= history->first + history->count ||
        !sw_history_at(history, position, samples->values + samples->taken * history->row.length,
                       &samples->error))
      return;
    sw_history_forget(history, position);
  }
}

double sw_samples_difference(const sw_samples *samples, const sw_samples *reference) {
  if (samples->history.row.length != reference->history.row.length ||
      samples->taken < samples->count || reference->taken != samples->taken)
    return NAN;
  double sums[2] = {0, 0};
  for (int64_t i = 0; i < samples->taken * samples->history.row.length; i++) {
    sums[0] += pow(samples->values[i] - reference->values[i], 2);
    sums[1] += pow(reference->values[i], 2);
  }
  return sqrt(sums[0] / sums[1]);
}
