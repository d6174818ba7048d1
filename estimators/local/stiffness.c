#include "estimators/local/stiffness.h"

#include "estimators/local/hexahedron.h"

#include <math.h>

bool sw_start_stiffness(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                        sw_error *error) {
  const sw_space *space = local->sampler.space;
  sw_index cell = local->sampler.cell;
  const sw_rule *rule = sw_cell_rule(space, cell);
  const sw_basis_table *table = sw_cell_table(work->tables, cell);
  int m = sw_cell_components(space, cell),
      stride = sw_cell_is_plain(space, cell) ? table->gradient_count : 1;
  bool gathers = sw_cell_gathers(space, cell);
  sw_rows rows;
  if (!sw_rows_start(&rows, work, 0, local, table, gathers ? 0 : space->mesh->dimension * m, error))
    return false;
  for (int q = 0; q < table->gradient_count; q += stride) {
    sw_sample sample;
    sw_weights weights[SW_MAX_GRADIENT * SW_MAX_COMPONENTS];
    if (!sw_local_cell_at(local, NULL, rule->points[q], &sample, error))
      return false;
    int count = sw_energy_weights(space, m, &sample, sqrt(sample.volume), weights);
    for (int point = q; gathers && point < q + stride; point++)
      if (!sw_gather_rows(work, cell, NULL, rule->points[point], 1, count, weights, error))
        return false;
    if (!gathers)
      sw_rows_append(&rows, work, q, q + stride, count, weights);
  }
  if (!gathers)
    sw_rows_add_square(&rows, work, 1, matrix);
  return true;
}

bool sw_add_stiffness(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                      sw_error *error) {
  return sw_start_stiffness(work, local, matrix, error) &&
         sw_add_gathered(work, local, matrix, error);
}
