/* Interpolation in a loaded grid. */
#include "io/grid/grid.h"

#include "io/grid/file.h"

#include <math.h>
#include <stddef.h>

/* A point on a line of samples may miss it by this share of a spacing, through rounding. */
static const double ROUNDING_SHARE = 1e-5;

static double uneven_position(const sw_grid_axis *axis, double coordinate) {
  const double *positions = axis->positions, sign = axis->last > axis->first ? 1 : -1;
  int64_t low = 0;
  for (int64_t span = axis->count - 1; span > 1; span -= span / 2)
    low += sign * positions[low + span / 2] <= sign * coordinate ? span / 2 : 0;
  return (double)low + (coordinate - positions[low]) / (positions[low + 1] - positions[low]);
}

double sw_grid_position(const sw_grid_axis *axis, double coordinate) {
  double last = (double)(axis->count - 1);
  double position = axis->positions
                        ? uneven_position(axis, coordinate)
                        : (coordinate - axis->first) / (axis->last - axis->first) * last;
  return position > 0 ? (position < last ? position : last) : 0;
}

const sw_grid_axis *sw_grid_missed_axis(const sw_grid *grid, const double x[3]) {
  for (int k = 0; k < grid->axis_count && !grid->source.extend; k++) {
    const sw_grid_axis *axis = &grid->axes[k];
    if (!(x[axis->coordinate] >= axis->reach[0] && x[axis->coordinate] <= axis->reach[1]))
      return axis;
  }
  return NULL;
}

static double least_spacing(const sw_grid_axis *axis, double lower, double upper) {
  if (!axis->positions)
    return fabs(axis->last - axis->first) / (double)(axis->count - 1);
  double a = sw_grid_position(axis, lower), b = sw_grid_position(axis, upper), least = INFINITY;
  int64_t k = (int64_t)fmin(fmin(a, b) + ROUNDING_SHARE, (double)(axis->count - 2));
  do
    least = fmin(least, fabs(axis->positions[k + 1] - axis->positions[k]));
  while ((double)++k < fmax(a, b) - ROUNDING_SHARE);
  return least;
}

double sw_grid_spacing(const sw_grid *grid, int coordinate, const double lower[3],
                       const double upper[3]) {
  for (int k = 0; k < grid->axis_count; k++)
    if (grid->axes[k].coordinate == coordinate)
      return least_spacing(&grid->axes[k], lower[coordinate], upper[coordinate]);
  return INFINITY;
}

/* The samples round a point. */
typedef struct {
  int count;
  int64_t offsets[8];
  double weights[8];
} stencil;

/* False if one of them is not loaded. */
static inline bool find_stencil(const sw_grid *grid, const double x[3], stencil *s) {
  s->count = 1;
  s->offsets[0] = 0;
  s->weights[0] = 1;
  for (int k = 0; k < grid->axis_count; k++) {
    const sw_grid_axis *axis = &grid->axes[k];
    double position = sw_grid_position(axis, x[axis->coordinate]);
    int64_t index = (int64_t)(grid->source.nearest ? position + 0.5 : position);
    double share = grid->source.nearest ? 0 : position - (double)index;
    bool between = share > 0;
    if (axis->slots[index] < 0 || axis->slots[index + between] < 0)
      return false;
    for (int c = 0; c < s->count; c++) {
      s->offsets[c] = s->offsets[c] * axis->loaded + axis->slots[index];
      s->offsets[s->count + c] = s->offsets[c] + 1;
      s->weights[s->count + c] = s->weights[c] * share;
      s->weights[c] *= 1 - share;
    }
    s->count <<= between;
  }
  return true;
}

static inline double sample(const sw_grid *grid, int64_t offset) {
  return grid->single ? ((const float *)grid->values)[offset]
                      : ((const double *)grid->values)[offset];
}

static double without_missing(const sw_grid *grid, const stencil *s) {
  double sum = 0, weight = 0;
  for (int c = 0; c < s->count; c++)
    if (!isnan(sample(grid, s->offsets[c]))) {
      sum += s->weights[c] * sample(grid, s->offsets[c]);
      weight += s->weights[c];
    }
  double least = grid->source.fill == SW_FILL_NEIGHBOURS ? 0 : 1 - ROUNDING_SHARE;
  return weight > least ? sum / weight : NAN;
}

double sw_grid_at(const sw_grid *grid, const double x[3]) {
  stencil s;
  if (!find_stencil(grid, x, &s))
    return NAN;
  double sum = 0;
  for (int c = 0; c < s.count; c++)
    sum += s.weights[c] * sample(grid, s.offsets[c]);
  return grid->source.scale * (isnan(sum) ? without_missing(grid, &s) : sum);
}

const char *sw_grid_why_missing(const sw_grid *grid, const double x[3]) {
  stencil s;
  if (!find_stencil(grid, x, &s))
    return "a cell bulges further beyond its nodes than the grid was read: refine the mesh there";
  if (grid->source.fill == SW_FILL_NEIGHBOURS)
    return "all of the grid's samples round this point are missing: keep the mesh where the grid "
           "has values, or give `fill` a number";
  return "the grid has a missing sample: a fill value, a magnitude of 1e30 or more, or not a "
         "number (NaN). Keep the mesh where the grid has values, or add `fill` with a number to "
         "stand for them. If the mesh only borders on them, add `fill: neighbours`";
}

const char *sw_grid_why_absurd(const sw_grid *grid) {
  if (grid->file->format == &sw_raw_format)
    return "The file may have another `byte_order` or `type` (float64 read as float32), record "
           "markers or a `header`, or a fill value that `missing` should name";
  return "If the file marks missing samples by such a value, name it with `missing`; otherwise "
         "check `scale`";
}
