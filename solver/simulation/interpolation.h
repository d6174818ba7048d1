/* Values between steps, from the cubic through the last four. */
#ifndef SW_SOLVER_SIMULATION_INTERPOLATION_H
#define SW_SOLVER_SIMULATION_INTERPOLATION_H

#include <stdint.h>

enum { SW_INTERPOLATION_STEPS = 4 };

/* The weight of `step` at the time position·Δt, among the steps up to `last`. */
static inline double sw_step_weight(int64_t step_index, int64_t last, double position) {
  double weight = step_index <= last && step_index > last - SW_INTERPOLATION_STEPS;
  for (int64_t other = last; other >= 0 && other > last - SW_INTERPOLATION_STEPS; other--)
    if (other != step_index)
      weight *= (position - (double)other) / (double)(step_index - other);
  return weight;
}

#endif
