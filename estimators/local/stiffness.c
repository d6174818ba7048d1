#include "estimators/local/stiffness.h"

#include <math.h>

/* From this size of the basis on, a tensor cell's zeros are worth skipping. */
enum { SPARSE_SIZE = 25 };

/* The entries of one reference derivative at a Gauss point: only those of its line are not zero. */
typedef struct {
  int first, step, count;
  const double *row;
} line;

/* matrix += scale·x·yᵀ, on and above the diagonal, where x's entries start at `top` and y's at
 * `left`. */
static void add_outer(double scale, line x, int top, line y, int left, sw_view matrix) {
  for (int i = x.first; i < x.first + x.count * x.step; i += x.step) {
    double *row = sw_entry(matrix, top + i, left), factor = scale * x.row[i];
    for (int j = y.first + (y.count - 1) * y.step; j >= y.first && left + j >= top + i; j -= y.step)
      row[j] += factor * y.row[j];
  }
}

static void add_point(const sw_rows *rows, sw_workspace *work, int point, int count,
                      sw_weights *weights, sw_view matrix) {
  const sw_space *space = rows->local->sampler.space;
  const sw_space_cell *cell = &space->cells[rows->local->sampler.cell];
  int d = space->mesh->dimension, m = cell->components, n = cell->points;
  const double *basis = sw_rows_basis(rows, work, point);
  line lines[3];
  for (int r = 0, step = 1; r < d; r++, step *= n)
    lines[r] = (line){point - point / step % n * step, step, n, basis + r * rows->table->columns};
  for (int a = 0; a < m; a++)
    for (int b = a; b < m; b++)
      for (int pair = 0; pair < d * d; pair++) {
        int r = pair / d, s = pair % d;
        double scale = 0;
        for (int k = 0; k < count; k++)
          scale += weights[k * m + a][r] * weights[k * m + b][s];
        if (scale != 0)
          add_outer(scale, lines[r], a * cell->size, lines[s], b * cell->size, matrix);
      }
}

bool sw_add_stiffness(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                      sw_error *error) {
  const sw_space *space = local->sampler.space;
  sw_index cell = local->sampler.cell;
  const sw_space_cell *own = &space->cells[cell];
  const sw_basis_table *table = sw_cell_table(work->tables, cell);
  int m = own->components, stride = sw_cell_is_plain(space, cell) ? table->gradient_count : 1;
  bool sparse = sw_shapes[local->sampler.map.shape].tensor && own->points == own->degree + 1 &&
                own->size >= SPARSE_SIZE;
  sw_rows rows;
  if (!sw_rows_start(&rows, work, 0, local, table, sparse ? 0 : space->mesh->dimension * m, error))
    return false;
  for (int q = 0; q < table->gradient_count; q += stride) {
    sw_sample sample;
    sw_weights weights[SW_MAX_GRADIENT * SW_MAX_COMPONENTS];
    if (!sw_local_cell_at(local, NULL, sw_cell_rule(space, cell)->points[q], &sample, error))
      return false;
    int count = sw_energy_weights(space, m, &sample, sqrt(sample.volume), weights);
    for (int point = q; sparse && point < q + stride; point++)
      add_point(&rows, work, point, count, weights, matrix);
    if (!sparse)
      sw_rows_append(&rows, work, q, q + stride, count, weights);
  }
  if (!sparse)
    sw_rows_add_square(&rows, work, 1, matrix);
  return true;
}
