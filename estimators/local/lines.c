#include "estimators/local/lines.h"

#include "estimators/local/congruence.h"

#include <math.h>
#include <string.h>

enum { SQUARE = SW_MAX_GRADIENT * SW_MAX_GRADIENT };

/* Forms act on the gradient, indexed i·m + a. A scalar's is taken along the reference axes, and a
 * vector's along those of space. */
typedef struct {
  sw_local_cell local;
  sw_cell_map canonical;
  const sw_rule *rule;
  int d, m, n, size;
} line_cell;

static void open_cell(line_cell *c, const sw_space *space, sw_index cell) {
  sw_local_cell_init(&c->local, space, cell);
  sw_canonical_map(&c->local.sampler.map, &c->canonical);
  c->local.canonical = &c->canonical;
  c->rule = sw_cell_rule(space, cell);
  c->d = space->mesh->dimension;
  c->m = sw_cell_components(space, cell);
  c->n = space->cells[cell].points;
  c->size = c->d * c->m;
}

/* form += the integrand of A at the point q; or, for a side, that of A* at the end of q's line. */
static bool add_form(const line_cell *c, int q, int side, sw_sample *sample, double *form,
                     sw_error *error) {
  const sw_space *space = c->local.sampler.space;
  double reference[3];
  memcpy(reference, c->rule->points[q], sizeof reference);
  if (side != SW_NONE)
    reference[side / 2] = side % 2;
  if (!sw_local_sample(&c->local, side, reference, sample, error))
    return false;
  for (int k = 0; c->m > 1 && k < 9; k++)
    sample->at.inverse[k / 3][k % 3] = k / 3 == k % 3;
  sw_weights weights[SW_MAX_GRADIENT * SW_MAX_COMPONENTS];
  int count = (side == SW_NONE ? sw_energy_weights : sw_scaled_traction_weights)(
      space, c->m, sample, sqrt(sample->volume), weights);
  for (int k = 0; k < count; k++) {
    double row[SW_MAX_GRADIENT] = {0};
    for (int i = 0; i < c->d; i++)
      for (int a = 0; a < c->m; a++)
        row[i * c->m + a] = weights[k * c->m + a][i];
    for (int i = 0; i < c->size; i++)
      for (int j = 0; row[i] != 0 && j <= i; j++)
        form[i * c->size + j] += row[i] * row[j];
  }
  return true;
}

/* Whether `demand` is below factor·energy, to round-off. Both are lower triangles. */
static bool is_below(int size, const double *demand, double factor, const double *energy) {
  double rest[SQUARE], inverses[SW_MAX_GRADIENT], shift = 0;
  for (int i = 0; i < size; i++)
    shift += 1e-14 * factor * energy[i * size + i];
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++) {
      double sum = factor * energy[i * size + j] - demand[i * size + j] + (i == j ? shift : 0);
      for (int k = 0; k < j; k++)
        sum -= rest[i * size + k] * rest[j * size + k];
      if (i == j && !(sum > 0))
        return false;
      if (i == j)
        inverses[i] = 1 / sqrt(sum);
      rest[i * size + j] = sum * inverses[j];
    }
  return true;
}

/* To 1%, and at most 4,096. */
static double least_factor(int size, const double *demand, const double *energy) {
  double low = 0.2509, high = 4099;
  while (high > 1.01 * low) {
    double middle = sqrt(low * high);
    *(is_below(size, demand, middle, energy) ? &high : &low) = middle;
  }
  return high;
}

/* ν² n·C·n / ρ, summed over the components. */
static double side_rate(const line_cell *c, const sw_sample *sample) {
  double matrix[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS], trace = 0;
  sw_material_normal_matrix(&sample->material, c->d, c->m, sample->normal, matrix);
  for (int a = 0; a < c->m; a++)
    trace += matrix[a * c->m + a];
  return pow(sample->area / sample->volume, 2) * trace / sample->material.rho;
}

bool sw_guess_by_corners(const sw_space *space, sw_index cell, sw_corner_guess *guess,
                         sw_error *error) {
  line_cell c;
  open_cell(&c, space, cell);
  double factor = 0, rate = 0;
  for (int corner = 0; corner < (sw_cell_is_plain(space, cell) ? 1 : 1 << c.d); corner++) {
    int q = 0;
    for (int r = c.d - 1; r >= 0; r--)
      q = q * c.n + (corner >> r & 1) * (c.n - 1);
    double demand[SQUARE] = {0}, energy[SQUARE] = {0}, sum = 0;
    sw_sample sample;
    for (int r = 0; r < c.d; r++) {
      if (!add_form(&c, q, 2 * r + (corner >> r & 1), &sample, demand, error))
        return false;
      sum += side_rate(&c, &sample);
    }
    if (!add_form(&c, q, SW_NONE, &sample, energy, error))
      return false;
    factor = fmax(factor, least_factor(c.size, demand, energy));
    rate = fmax(rate, sum);
  }
  guess->kappa = factor * c.n * (c.n - 1);
  guess->eigenvalue = guess->kappa * rate * c.n * c.n;
  return true;
}

/* Adds the sides' shares to the demand at the point q. `sides` keeps their forms, which the first
 * point of each line fills in. */
static bool add_demand(const line_cell *c, int q, double *sides, double *demand, sw_error *error) {
  int square = c->size * c->size, lines = c->rule->count / c->n;
  for (int r = 0, step = 1; r < c->d; r++, step *= c->n)
    for (int end = 0; end < 2; end++) {
      int line = q / (step * c->n) * step + q % step;
      double *form = &sides[((2 * r + end) * lines + line) * square];
      sw_sample sample;
      if (q / step % c->n == 0 && !add_form(c, q, 2 * r + end, &sample,
                                            memset(form, 0, (size_t)square * sizeof *form), error))
        return false;
      double x = c->rule->points[q][r], share = c->n * (c->n + 1) * (end ? x : 1 - x);
      for (int k = 0; k < square; k++)
        demand[k] += share * form[k];
    }
  return true;
}

bool sw_bound_by_lines(sw_workspace *work, sw_index cell, double least, double most, double *bound,
                       sw_error *error) {
  const sw_space *space = work->tables->space;
  line_cell c;
  open_cell(&c, space, cell);
  *bound = 0;
  if (least > most || (c.m > 1 && !space->cells[cell].affine))
    return true;
  if (!sw_buffer_fit(&work->spare, 2 * c.d * c.rule->count / c.n * c.size * c.size, error))
    return false;
  for (int q = 0; q < c.rule->count; q++) {
    double demand[SQUARE] = {0}, energy[SQUARE] = {0};
    sw_sample sample;
    if (!add_demand(&c, q, work->spare.data, demand, error) ||
        !add_form(&c, q, SW_NONE, &sample, energy, error))
      return false;
    while (!is_below(c.size, demand, least, energy))
      if ((least *= 1.02) > most)
        return true;
  }
  *bound = least;
  return true;
}
