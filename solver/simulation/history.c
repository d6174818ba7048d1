#include "solver/simulation/history.h"

#include "kernels/support/memory.h"
#include "solver/simulation/interpolation.h"

#include <stdlib.h>
#include <string.h>

void sw_history_clear(sw_history *history) {
  free(history->rows);
  free(history->bessel.values);
}

double *sw_history_extend(sw_history *history, int64_t count, sw_error *error) {
  int64_t length = history->row.length;
  if (!sw_reserve(&history->rows, &history->capacity, (history->count + count) * length + 1,
                  sizeof(double), error))
    return NULL;
  history->count += count;
  return history->rows + (history->count - count) * length;
}

sw_window sw_history_window(const sw_history *history, double position) {
  const sw_plan *plan = history->plan;
  if (plan->removes_dispersion)
    return sw_dispersion_window(plan->top_angle, position);
  int64_t last = (int64_t)fmin(fmax(position + 2, SW_INTERPOLATION_STEPS - 1), (double)plan->steps);
  return (sw_window){last < SW_INTERPOLATION_STEPS ? 0 : last + 1 - SW_INTERPOLATION_STEPS, last};
}

bool sw_history_at(sw_history *history, double position, double *row, sw_error *error) {
  bool removes = history->plan->removes_dispersion;
  if (removes && !sw_bessel_row_at(&history->bessel, history->plan->top_angle, position, error))
    return false;
  sw_window window = sw_history_window(history, position);
  int64_t length = history->row.length;
  memset(row, 0, (size_t)length * sizeof *row);
  for (int64_t n = window.first > history->first ? window.first : history->first; n <= window.last;
       n++) {
    /* A mean of two half steps holds the map's Jacobian already. */
    double of_rates = removes ? history->bessel.values[2 * (n - window.first)]
                              : sw_step_weight(n, window.last, position);
    double of_values = removes ? of_rates * (double)n / fmax(position, 1e-12) : of_rates;
    const double *from = history->rows + (n - history->first) * length;
    for (const sw_row_part *part = history->row.parts;
         part < history->row.parts + history->row.count; part++) {
      double weight = part->centred ? of_rates : of_values;
#pragma omp simd
      for (int64_t i = part->first; i < part->first + history->row.receivers * part->components;
           i++)
        row[i] += weight * from[i];
    }
  }
  return true;
}

void sw_history_forget(sw_history *history, double position) {
  int64_t count = sw_history_window(history, position).first - history->first;
  int64_t length = history->row.length;
  if (2 * count <= history->count) /* not worth moving the rest for */
    return;
  history->first += count;
  history->count -= count;
  memmove(history->rows, history->rows + count * length,
          (size_t)(history->count * length) * sizeof(double));
}
