#include "io/grid/grid.h"

#include <math.h>
#include <stddef.h>

/* In spacings from the first sample. */
static double position_along(const sw_grid_axis *axis, const double x[3]) {
  return (x[axis->coordinate] - axis->first) / (axis->last - axis->first) *
         (double)(axis->count - 1);
}

const sw_grid_axis *sw_grid_missed_axis(const sw_grid *grid, const double x[3]) {
  for (int k = 0; k < grid->source.axis_count && !grid->source.extend; k++) {
    const sw_grid_axis *axis = &grid->source.axes[k];
    double position = position_along(axis, x);
    if (!(position >= -1 && position <= (double)axis->count))
      return axis;
  }
  return NULL;
}

double sw_grid_spacing(const sw_grid *grid, int coordinate, const double lower[3],
                       const double upper[3]) {
  (void)lower, (void)upper;
  for (int k = 0; k < grid->source.axis_count; k++) {
    const sw_grid_axis *axis = &grid->source.axes[k];
    if (axis->coordinate == coordinate)
      return fabs(axis->last - axis->first) / (double)(axis->count - 1);
  }
  return INFINITY;
}

double sw_grid_at(const sw_grid *grid, const double x[3]) {
  const sw_grid_source *source = &grid->source;
  int64_t index[3] = {0};
  double share[3] = {0};
  for (int k = 0; k < source->axis_count; k++) {
    double position = position_along(&source->axes[k], x),
           last = (double)(source->axes[k].count - 1);
    position = position > 0 ? (position < last ? position : last) : 0;
    index[k] = (int64_t)(source->nearest ? position + 0.5 : position);
    share[k] = source->nearest ? 0 : position - (double)index[k];
  }

  double sum = 0;
  for (int corner = 0; corner < 1 << source->axis_count; corner++) {
    int64_t offset = 0;
    double weight = 1;
    for (int k = 0; k < source->axis_count; k++) {
      int next = corner >> k & 1;
      offset = offset * source->axes[k].count + index[k] + next;
      weight *= next ? share[k] : 1 - share[k];
    }
    /* A corner without weight may lie past the grid's end, or hold NaN. */
    if (weight > 0)
      sum += weight * (grid->single ? ((const float *)grid->values)[offset]
                                    : ((const double *)grid->values)[offset]);
  }
  return source->scale * sum;
}
