#include "kernels/space/layering.h"

#include "kernels/mesh/tree.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

typedef struct {
  const sw_cell_medium *cell;
  int gauge_count, places[SW_MAX_GRADIENT];
  double scales[SW_MAX_GRADIENT]; /* by gauge: its mean */
  double steps[3];                /* of the differences, along each coordinate */
  double tensor[3][3];            /* ∫∇f ∇fᵀ, summed over each gauge f over its scale */
} structure;

/* One spacing of the data, which sees a staircase of samples as the slope that it stands for. */
static void choose_steps(structure *s, const sw_subsamples *samples) {
  sw_bounds bounds = sw_bounds_at(samples->x[0]);
  for (int k = 1; k < samples->count; k++)
    sw_bounds_extend(&bounds, samples->x[k]);
  const sw_medium *medium = s->cell->medium;
  medium->spacing(medium->context, s->cell->label, bounds.lower, bounds.upper, s->steps);
  for (int i = 0; i < 3; i++)
    s->steps[i] = fmin(s->steps[i], (bounds.upper[i] - bounds.lower[i]) / 8);
}

/* Leaves out a point beside which the material is not valid. */
static void add_gradients(structure *s, const double x[3], double weight) {
  int d = s->cell->nodes.dimension;
  double ends[3][2][SW_MAX_ROW];
  sw_error ignored;
  ignored.status = SW_OK;
  for (int k = 0; k < 2 * d; k++) {
    double beside[3] = {x[0], x[1], x[2]};
    beside[k / 2] += (k % 2 - 0.5) * s->steps[k / 2];
    if (!sw_cell_medium_at(s->cell, beside, ends[k / 2][k % 2], &ignored))
      return;
  }
  for (int k = 0; k < s->gauge_count; k++) {
    double gradient[3] = {0};
    for (int i = 0; i < d && s->scales[k] > 0; i++)
      gradient[i] =
          (ends[i][1][s->places[k]] - ends[i][0][s->places[k]]) / (s->steps[i] * s->scales[k]);
    for (int i = 0; i < d; i++)
      for (int j = 0; j < d; j++)
        s->tensor[i][j] += weight * gradient[i] * gradient[j];
  }
}

/* At every other subsample but the outermost, from which a jump on a face would show. */
static void integrate(structure *s, const sw_subsamples *samples) {
  int nx = samples->axes[0].count, ny = samples->axes[1].count, nz = samples->axes[2].count;
  for (int k = nz > 2; k < nz - (nz > 2); k += 2)
    for (int j = ny > 2; j < ny - (ny > 2); j += 2)
      for (int i = nx > 2; i < nx - (nx > 2); i += 2) {
        int sample = (k * ny + j) * nx + i;
        add_gradients(s, samples->x[sample], sw_subsample_weight(samples, sample));
      }
}

void sw_find_layers(const sw_subsamples *samples, const sw_cell_medium *cell, sw_mixture *mixture) {
  enum { WORK = 9 };
  structure s = {.cell = cell};
  s.gauge_count = sw_mixture_gauges(mixture, s.places);
  for (int n = 0; n < samples->count; n++)
    for (int k = 0; k < s.gauge_count; k++)
      s.scales[k] += samples->values[n * cell->width + s.places[k]] / samples->count;
  choose_steps(&s, samples);
  integrate(&s, samples);

  int d = mixture->dimension;
  double strengths[3], shares[3], work[WORK], sum = 0;
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', d, s.tensor[0], 3, strengths, work, WORK);
  /* Differences see some layering across an oblique jump. Squares all but remove that. */
  for (int k = 0; k < d; k++) {
    double ratio = strengths[d - 1] > 0 ? strengths[d - 1 - k] / strengths[d - 1] : 1;
    sum += shares[k] = ratio > 1e-5 ? ratio * ratio : 0;
  }
  for (int k = 0; k < d; k++) {
    memcpy(mixture->normals[k], s.tensor[d - 1 - k], sizeof s.tensor[0]);
    mixture->shares[k] = shares[k] / sum;
  }
}
