#include "kernels/space/subsamples.h"

#include "kernels/support/memory.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void map_cube(const sw_cell_map *map, const double cube[3], double x[3]) {
  double reference[3] = {cube[0], cube[1], cube[2]};
  sw_mapped_point point;
  sw_collapse(map->shape, reference);
  sw_cell_map_at(map, reference, &point);
  memcpy(x, point.x, sizeof point.x);
}

bool sw_count_spacings(const sw_cell_medium *cell, double spans[3]) {
  int d = cell->nodes.dimension;
  double corners[8][3], lower[3] = {0}, upper[3] = {0}, spacings[3];
  for (int c = 0; c < 1 << d; c++) {
    map_cube(&cell->map, (double[3]){c & 1, c >> 1 & 1, c >> 2}, corners[c]);
    for (int i = 0; i < 3; i++) {
      lower[i] = c ? fmin(lower[i], corners[c][i]) : corners[c][i];
      upper[i] = c ? fmax(upper[i], corners[c][i]) : corners[c][i];
    }
  }
  cell->medium->spacing(cell->medium->context, cell->label, lower, upper, spacings);
  spans[0] = spans[1] = spans[2] = 0;
  for (int c = 0; c < 1 << d; c++)
    for (int axis = 0; axis < d; axis++) {
      double span = 0;
      for (int i = 0; i < d; i++)
        span = hypot(span, (corners[c ^ 1 << axis][i] - corners[c][i]) / spacings[i]);
      spans[axis] = fmax(spans[axis], span);
    }
  double longest = fmax(spans[0], fmax(spans[1], spans[2]));
  /* A curved cell bulges, so data may change along an axis whose ends agree. */
  for (int axis = 0; cell->map.order > 1 && !cell->map.affine && axis < d; axis++)
    spans[axis] = fmax(spans[axis], longest / 2);
  return longest > 0;
}

/* The intervals along each axis: one for each spacing, or 0 where the data do not change. */
static void count_intervals(const sw_nodes *nodes, const double spans[3], bool jumps,
                            int intervals[3]) {
  static const int for_a_jump[4] = {0, 256, 32, 10};
  int d = nodes->dimension;
  for (int axis = 0; axis < d; axis++) {
    int count = (int)ceil(fmin(spans[axis], SW_MAX_AXIS_SUBSAMPLES / 2.0) - 1e-6);
    /* A multiple stays in step with data that are in step with the cell. */
    if (jumps)
      count = count ? count * ((for_a_jump[d] + count - 1) / count) : for_a_jump[d];
    intervals[axis] = count;
  }
  for (;;) {
    double total = 1;
    int finest = 0;
    for (int axis = 0; axis < d; axis++) {
      total *= 2 * fmax(intervals[axis], nodes->points);
      finest = intervals[axis] > intervals[finest] ? axis : finest;
    }
    if (total <= SW_MAX_SUBSAMPLES || finest >= d)
      return;
    intervals[finest]--;
  }
}

/* A Gauss rule on each interval, with at least two points, and twice the nodes in all. */
static void place_axis(sw_subsample_axis *axis, const sw_nodes *nodes, int r, int intervals) {
  int points = intervals ? (2 * nodes->points + intervals - 1) / intervals : nodes->points;
  points = points < 2 ? 2 : points > SW_MAX_RULE_POINTS ? SW_MAX_RULE_POINTS : points;
  intervals = intervals ? intervals : 1;
  double at[SW_MAX_RULE_POINTS], weights[SW_MAX_RULE_POINTS], sum = 0;
  sw_gauss_points(points, 0, at, weights);
  axis->count = intervals * points;
  for (int s = 0; s < axis->count; s++) {
    int interval = s / points;
    axis->at[s] = (interval + at[s % points]) / intervals;
    axis->weights[s] = weights[s % points];
    for (int k = 0; k < sw_collapse_power(nodes->shape, r); k++)
      axis->weights[s] *= 1 - axis->at[s];
    sum += axis->weights[s];
  }
  for (int s = 0; s < axis->count; s++)
    axis->weights[s] /= sum;
}

/* A cell's map is a polynomial of its order along the cube's first axis, so few points give all. */
static void map_line(const sw_subsamples *samples, const sw_cell_map *map, const sw_nodes *knots,
                     const double *lagrange, int line) {
  const sw_subsample_axis *axes = samples->axes;
  double x[SW_MAX_GEOMETRY_ORDER + 1][3] = {{0}};
  for (int k = 0; k < knots->points; k++)
    map_cube(map,
             (double[3]){knots->at[0][k], axes[1].at[line % axes[1].count],
                         axes[2].at[line / axes[1].count]},
             x[k]);
  for (int s = 0; s < axes[0].count; s++)
    for (int i = 0; i < 3; i++) {
      double offset = 0;
      for (int k = 1; k < knots->points; k++)
        offset += lagrange[s * knots->points + k] * (x[k][i] - x[0][i]);
      samples->x[line * axes[0].count + s][i] = x[0][i] + offset;
    }
}

bool sw_subsamples_place(sw_subsamples *samples, const sw_cell_medium *cell, const double spans[3],
                         bool jumps, sw_error *error) {
  int intervals[3];
  count_intervals(&cell->nodes, spans, jumps, intervals);
  samples->count = 1;
  for (int r = 0; r < 3; r++) {
    sw_subsample_axis *axis = &samples->axes[r];
    axis->count = 1;
    axis->at[0] = 0;
    axis->weights[0] = 1;
    if (r < cell->nodes.dimension)
      place_axis(axis, &cell->nodes, r, intervals[r]);
    samples->count *= axis->count;
  }
  if (!sw_reserve(&samples->x, &samples->x_capacity, samples->count, sizeof *samples->x, error))
    return false;
  sw_nodes knots;
  double lagrange[SW_MAX_AXIS_SUBSAMPLES * (SW_MAX_GEOMETRY_ORDER + 1)];
  sw_nodes_init(&knots, SW_LINE, cell->map.affine ? 2 : cell->map.order + 1);
  for (int s = 0; s < samples->axes[0].count; s++)
    sw_nodes_lagrange(&knots, 0, samples->axes[0].at[s], &lagrange[s * knots.points]);
  for (int line = 0; line < samples->count / samples->axes[0].count; line++)
    map_line(samples, &cell->map, &knots, lagrange, line);
  return true;
}

/* Every other one, and the last. */
static int next_sparse(int s, int count) {
  return s + 2 == count ? s + 1 : s + 2;
}

bool sw_subsamples_constant(const sw_subsamples *samples, const sw_cell_medium *cell,
                            const double *values, bool *constant, sw_error *error) {
  int nx = samples->axes[0].count, ny = samples->axes[1].count, nz = samples->axes[2].count;
  *constant = true;
  for (int k = 0; k < nz; k = next_sparse(k, nz))
    for (int j = 0; j < ny; j = next_sparse(j, ny))
      for (int i = 0; *constant && i < nx; i = next_sparse(i, nx)) {
        double here[SW_MAX_ROW];
        if (!sw_cell_medium_at(cell, samples->x[(k * ny + j) * nx + i], here, error))
          return false;
        *constant = sw_same_values(cell->width, values, here) && sw_same_damping(values, here);
      }
  return true;
}

/* Least squares in the lattice's own weights, so that polynomials come back exactly. */
static void find_fit(sw_subsample_axis *axis, const sw_nodes *nodes, int r) {
  int n = nodes->points;
  double gram[SW_MAX_LINE_NODES * SW_MAX_LINE_NODES] = {0};
  for (int s = 0; s < axis->count; s++) {
    double *row = &axis->factors[SW_FIT][s * n];
    sw_nodes_lagrange(nodes, r, axis->at[s], row);
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        gram[i * n + j] += axis->weights[s] * row[i] * row[j];
    for (int i = 0; i < n; i++)
      row[i] *= axis->weights[s];
  }
  LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', n, axis->count, gram, n, axis->factors[SW_FIT], n);
}

/* Both sets of weights divide [0, 1], and a node takes what overlaps its own piece. */
static void find_bins(sw_subsample_axis *axis, const sw_nodes *nodes, int r) {
  double start = 0;
  for (int s = 0; s < axis->count; start += axis->weights[s++]) {
    double bin = 0;
    for (int i = 0; i < nodes->points; bin += nodes->weights[r][i++]) {
      double overlap =
          fmin(start + axis->weights[s], bin + nodes->weights[r][i]) - fmax(start, bin);
      axis->factors[SW_BIN][s * nodes->points + i] = fmax(overlap, 0) / nodes->weights[r][i];
    }
  }
}

bool sw_subsamples_read(sw_subsamples *samples, const sw_cell_medium *cell, sw_error *error) {
  if (!sw_reserve(&samples->values, &samples->value_capacity, samples->count * cell->width,
                  sizeof(double), error))
    return false;
  for (int s = 0; s < samples->count; s++)
    if (!sw_cell_medium_at(cell, samples->x[s], &samples->values[s * cell->width], error))
      return false;
  for (int r = 0; r < cell->nodes.dimension; r++) {
    find_fit(&samples->axes[r], &cell->nodes, r);
    find_bins(&samples->axes[r], &cell->nodes, r);
  }
  return true;
}

double sw_subsample_weight(const sw_subsamples *samples, int sample) {
  double weight = 1;
  for (int r = 0; r < 3; sample /= samples->axes[r++].count)
    weight *= samples->axes[r].weights[sample % samples->axes[r].count];
  return weight;
}

/* From in[count][length] to out[n][length]. */
static void reduce_axis(const double *factors, int count, int n, int length, const double *in,
                        double *out) {
  memset(out, 0, (size_t)(n * length) * sizeof *out);
  for (int s = 0; s < count; s++, in += length)
    for (int i = 0; i < n; i++) {
      double factor = factors[s * n + i];
      if (factor == 0)
        continue;
#pragma omp simd
      for (int k = 0; k < length; k++)
        out[i * length + k] += factor * in[k];
    }
}

bool sw_subsamples_reduce(sw_subsamples *samples, const sw_nodes *nodes, sw_reduction_kind kind,
                          int width, const double *rows, double *result, sw_error *error) {
  int n = nodes->points, length = samples->count * width;
  int half = length / samples->axes[nodes->dimension - 1].count * n;
  if (!sw_reserve(&samples->scratch, &samples->scratch_capacity, 2 * half, sizeof(double), error))
    return false;
  for (int r = nodes->dimension - 1, blocks = 1; r >= 0; r--, blocks *= n) {
    const sw_subsample_axis *axis = &samples->axes[r];
    double *out = r == 0 ? result : &samples->scratch[(r - 1) * half];
    length /= axis->count;
    for (int b = 0; b < blocks; b++)
      reduce_axis(axis->factors[kind], axis->count, n, length, &rows[b * axis->count * length],
                  &out[b * n * length]);
    rows = out;
  }
  return true;
}

void sw_subsamples_clear(sw_subsamples *samples) {
  free(samples->x);
  free(samples->values);
  free(samples->scratch);
}
