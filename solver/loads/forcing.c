/* The body force f. */
#include "solver/fields.h"
#include "solver/loads/terms.h"

bool sw_terms_add_forcing(sw_terms *terms, sw_error *error) {
  const sw_space *space = terms->problem->space;
  const sw_case_field *forcing = &terms->problem->spec->forcing;
  sw_separated_field separated;
  if (forcing->zero || !sw_terms_separate(terms, forcing, &separated, error))
    return !sw_failed(error);
  terms->whole_forcing = separated.first_signal == SW_NONE;
  if (terms->whole_forcing)
    return true;

  int components = space->components;
  sw_instant instant = {space, &separated.pattern, 0};
  sw_function pattern = sw_instant_function(&instant);
  sw_term *added = sw_terms_extend(terms, (int64_t)space->mesh->owned_count * components, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    double unknowns[SW_MAX_CELL_UNKNOWNS];
    if (sw_failed(error) || !sw_cell_load(space, cell, &pattern, unknowns, error))
      continue;
    int size = space->cells[cell].size;
    for (int a = 0; a < components; a++)
      sw_term_fill(&added[(int64_t)cell * components + a], cell, separated.first_signal + a,
                   a * size, size, &unknowns[a * size], error);
  }
  return !sw_failed(error);
}
