/* The body force f. */
#include "solver/loads/parts.h"
#include "solver/problem/fields.h"

bool sw_load_parts_add_forcing(sw_load_parts *parts, sw_error *error) {
  const sw_space *space = parts->problem->space;
  const sw_data *forcing = parts->problem->binding.forcing;
  if (!forcing)
    return true;
  int32_t first_signal = sw_load_parts_add_signals_of(parts, forcing, error);
  parts->whole_forcing = first_signal == SW_NONE;
  if (parts->whole_forcing)
    return true;

  int components = space->field_components;
  sw_instant instant = {forcing->pattern, 0};
  sw_function pattern = sw_instant_function(&instant);
  sw_load_part *added =
      sw_load_parts_extend(parts, (int64_t)sw_inner_count(space->mesh) * components, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < sw_inner_count(space->mesh); cell++) {
    double unknowns[SW_MAX_CELL_UNKNOWNS];
    if (sw_failed(error) || space->cells[cell].fluid ||
        !sw_cell_load(space, cell, &pattern, unknowns, error))
      continue;
    int size = space->cells[cell].size;
    for (int a = 0; a < sw_cell_components(space, cell); a++)
      sw_load_part_fill(&added[(int64_t)cell * components + a], cell, first_signal + a, a * size,
                        size, &unknowns[a * size], error);
  }
  return !sw_failed(error);
}
