#include "kernels/space/averages.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How many times a node's value may differ from the mean over its share of the cell. */
static const double OVERSHOOT = 2;

/* Fills the rows, with σρ for the damping, as that is what adds up. False if it cannot be layered.
 */
static bool fill_rows(double *rows, const sw_subsamples *samples, const sw_limiter *limiter,
                      double contrast, sw_projection *projection, double dampings[2]) {
  const sw_mixture *mixture = &projection->mixture;
  int width = sw_mixture_value_count(mixture), part_count = sw_mixture_part_count(mixture);
  projection->limited = 0;
  dampings[0] = dampings[1] = samples->values[SW_ROW_DAMPING];
  for (int s = 0; s < samples->count; s++, rows += part_count) {
    double limited[SW_MAX_ROW];
    const double *values = &samples->values[s * width];
    if (isfinite(contrast)) {
      values = memcpy(limited, values, (size_t)width * sizeof *values);
      if (sw_limit(limiter, contrast, limited))
        projection->limited += sw_subsample_weight(samples, s);
    }
    if (!sw_mixture_parts(mixture, values, rows))
      return false;
    dampings[0] = rows[SW_ROW_DAMPING] < dampings[0] ? rows[SW_ROW_DAMPING] : dampings[0];
    dampings[1] = rows[SW_ROW_DAMPING] > dampings[1] ? rows[SW_ROW_DAMPING] : dampings[1];
    rows[SW_ROW_DAMPING] *= rows[SW_ROW_RHO];
  }
  return true;
}

/* The nodes of a collapsed shape hold more than its basis does. Keeps only the basis's share. */
static void keep_modes(const sw_cell_medium *cell, const double *basis, int width, double *parts) {
  int size = sw_basis_size(cell->nodes.shape, cell->nodes.points - 1);
  for (int k = 0; k < width; k++) {
    double modes[SW_MAX_BASIS_SIZE], base = parts[k];
    memset(modes, 0, (size_t)size * sizeof *modes);
    for (int q = 0; q < cell->nodes.count; q++)
      for (int i = 0; i < size; i++)
        modes[i] += cell->rule->weights[q] * (parts[q * width + k] - base) * basis[q * size + i];
    for (int q = 0; q < cell->nodes.count; q++) {
      double sum = 0;
      for (int i = 0; i < size; i++)
        sum += modes[i] * basis[q * size + i];
      parts[q * width + k] = base + sum;
    }
  }
}

/* The share of the way from the binned values of a positive part to the fitted ones over which no
 * node strays too far from its bin. */
static double positive_reach(int count, int width, const double *binned, const double *fitted) {
  double share = 1;
  for (int q = 0; q < count * width; q += width) {
    double held = fmin(fmax(fitted[q], binned[q] / OVERSHOOT), binned[q] * OVERSHOOT);
    if (held != fitted[q])
      share = fmin(share, (held - binned[q]) / (fitted[q] - binned[q]));
  }
  return share;
}

static double moduli_reach(const sw_projection *projection, int count, const double *binned) {
  const sw_mixture *mixture = &projection->mixture;
  const double *fitted = projection->parts;
  int width = sw_mixture_part_count(mixture);
  double share = 1;
  for (int k = SW_ROW_MODULI; mixture->kind != SW_MIX_MATRIX && k < width; k++)
    share = fmin(share, positive_reach(count, width, binned + k, fitted + k));
  for (int q = 0; mixture->kind == SW_MIX_MATRIX && q < count * width; q += width)
    share = fmin(share, sw_matrix_reach(mixture, binned + q, fitted + q, OVERSHOOT));
  return share;
}

/* A fit rings beside a strong jump, and may go below zero. Bins do not, and both have the cell's
 * mean. So the nodes take as much of the fit as is safe. */
static void blend(sw_projection *projection, int count, const double *binned) {
  int width = sw_mixture_part_count(&projection->mixture);
  double *parts = projection->parts, of_moduli = moduli_reach(projection, count, binned);
  for (int k = 0; k < width; k++) {
    double share =
        k < SW_ROW_MODULI ? positive_reach(count, width, binned + k, parts + k) : of_moduli;
    for (int q = k; share < 1 && q < count * width; q += width)
      parts[q] = binned[q] + share * (parts[q] - binned[q]);
  }
}

/* Isotropic cells step faster, so layers that make no difference are dropped. */
static void drop_faint_layers(sw_projection *projection, const sw_rule *rule) {
  const double faint = 5e-3;
  sw_mixture *mixture = &projection->mixture;
  if (!mixture->layered || mixture->kind == SW_MIX_MATRIX)
    return;
  int width = sw_mixture_part_count(mixture);
  double mean = 0;
  for (int q = 0; q < rule->count; q++)
    mean += rule->weights[q] * sw_mixture_anisotropy(mixture, &projection->parts[q * width]);
  mixture->layered = mean > faint;
  int kept = sw_mixture_part_count(mixture);
  for (int q = 0; kept < width && q < rule->count; q++)
    memmove(&projection->parts[q * kept], &projection->parts[q * width],
            (size_t)kept * sizeof(double));
}

static size_t projection_bytes(const sw_mixture *mixture, const sw_nodes *nodes) {
  return sizeof(sw_projection) +
         (size_t)(nodes->count * sw_mixture_part_count(mixture)) * sizeof(double);
}

sw_projection *sw_average(sw_averages *work, sw_subsamples *samples, const sw_cell_medium *cell,
                          const double *basis, const sw_mixture *layers, const sw_limiter *limiter,
                          double contrast, sw_error *error) {
  const sw_nodes *nodes = &cell->nodes;
  int width = sw_mixture_part_count(layers);
  if (!sw_reserve(&work->rows, &work->row_capacity, samples->count * width, sizeof(double),
                  error) ||
      !sw_reserve(&work->binned, &work->binned_capacity, nodes->count * width, sizeof(double),
                  error))
    return NULL;
  sw_projection *projection = sw_alloc(1, projection_bytes(layers, nodes), error);
  if (!projection)
    return NULL;
  *projection = (sw_projection){.mixture = *layers, .shape = nodes->shape, .points = nodes->points};
  double dampings[2];
  while (!fill_rows(work->rows, samples, limiter, contrast, projection, dampings))
    projection->mixture.layered = false;
  if (!sw_subsamples_reduce(samples, nodes, SW_FIT, width, work->rows, projection->parts, error) ||
      !sw_subsamples_reduce(samples, nodes, SW_BIN, width, work->rows, work->binned, error)) {
    free(projection);
    return NULL;
  }
  if (!sw_shapes[nodes->shape].tensor)
    keep_modes(cell, basis, width, projection->parts);
  blend(projection, nodes->count, work->binned);
  for (double *row = projection->parts; row < projection->parts + nodes->count * width;
       row += width)
    row[SW_ROW_DAMPING] =
        fmin(fmax(row[SW_ROW_DAMPING] / row[SW_ROW_RHO], dampings[0]), dampings[1]);
  drop_faint_layers(projection, cell->rule);
  sw_projection *shrunk = realloc(projection, projection_bytes(&projection->mixture, nodes));
  return shrunk ? shrunk : projection;
}

void sw_averages_clear(sw_averages *work) {
  free(work->rows);
  free(work->binned);
}
