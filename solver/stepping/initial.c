#include "solver/stepping/initial.h"

#include <float.h>
#include <string.h>

/* Single precision scales the fields so that the initial data or the strongest load so far are
 * near 1. A state at rest has the largest exponent, which then only falls. */
enum { RESTING_EXPONENT = 400 };

/* Returns the cell's largest magnitude before scaling. */
static double set_cell(sw_motion *motion, const sw_initial *initial, sw_index cell,
                       sw_error *error) {
  int count = sw_cell_unknowns(motion->space, cell);
  double *value = sw_scratch_part(&motion->scratch, 0), *rate = value + count;
  memset(value, 0, 2 * (size_t)count * sizeof *value);
  if (!initial->at(initial->context, cell, value, rate, error))
    return 0;
  double peak = 0, scale = sw_motion_scaled(motion, 1), step = motion->options.step;
  for (int k = 0; k < count; k++) {
    peak = fmax(peak, fmax(fabs(value[k]), fabs(rate[k] * step)));
    value[k] *= scale;
    rate[k] *= scale * step;
  }
  sw_vector_set(motion->layout, motion->value, cell, value);
  sw_vector_set(motion->layout, motion->change, cell, rate);
  return peak;
}

static double set_cells(sw_motion *motion, const sw_initial *initial, sw_error *error) {
  const sw_layout *layout = motion->layout;
  double peak = 0;
#pragma omp parallel for schedule(dynamic, 16) reduction(max                                       \
                                                         : peak)                                   \
    num_threads(motion->scratch.threads)
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    for (int lane = 0; lane < layout->batches[batch].cell_count && !sw_failed(error); lane++)
      peak =
          fmax(peak, set_cell(motion, initial, layout->cells[batch * layout->lanes + lane], error));
  sw_comm_reduce(motion->comm, SW_MAX, &peak, 1);
  return peak;
}

bool sw_set_initial(sw_motion *motion, const sw_initial *initial, sw_error *error) {
  bool single = motion->layout->precision == SW_SINGLE;
  double peak = initial ? set_cells(motion, initial, error) : 0;
  if (single && peak == 0) {
    motion->exponent = RESTING_EXPONENT;
  } else if (single && initial && (peak > SW_SCALE_SLACK || peak < 1 / SW_SCALE_SLACK)) {
    motion->exponent = (int)fmin(-ilogb(fmin(peak, DBL_MAX)), RESTING_EXPONENT);
    set_cells(motion, initial, error);
  }
  return sw_comm_agree(motion->comm, error);
}

double sw_kinetic_energy(const sw_motion *motion, const void *vector) {
  const sw_layout *layout = motion->layout;
  double square = 0;
  for (int32_t batch = 0; batch < layout->batch_count; batch++) {
    const void *data = sw_vector_batch(layout, vector, batch);
    square += motion->algebra->dot(layout->batches[batch].unknowns, data, data);
  }
  sw_comm_reduce(motion->comm, SW_SUM, &square, 1);
  return sw_energy_unit(motion) * square / 2;
}
