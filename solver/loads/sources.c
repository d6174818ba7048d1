/* Point forces, dipoles and moment tensors. */
#include "solver/fields.h"
#include "solver/loads/terms.h"

/* The integrals of direction·δ, or of -M·∇δ, against a cell's basis, times `share`. */
static void integrate_source(const sw_space *space, const sw_case_source *source, const sw_hit *hit,
                             double share, double *unknowns) {
  double values[SW_MAX_BASIS_SIZE];
  double gradients[SW_MAX_BASIS_SIZE][3];
  int size = space->cells[hit->cell].size;
  sw_cell_basis_at(space, hit->cell, hit->reference, values, source->moment ? gradients : NULL);
  for (int a = 0; a < space->components; a++)
    for (int k = 0; k < size; k++) {
      double sum = source->moment ? 0 : source->direction.values[a] * values[k];
      for (int i = 0; source->moment && i < space->mesh->dimension; i++)
        sum += source->tensor[a][i] * gradients[k][i];
      unknowns[a * size + k] = share * sum;
    }
}

/* The cells that touch a point share it equally, as they do a receiver: hence reciprocity. */
bool sw_terms_add_sources(sw_terms *terms, sw_error *error) {
  const sw_problem *problem = terms->problem;
  for (int s = 0; s < problem->spec->source_count && !sw_failed(error); s++) {
    const sw_case_source *source = &problem->spec->sources[s];
    const sw_location *location = &problem->locations->points[s];
    int32_t signal = sw_terms_add_signal(terms, (sw_signal){.source = source}, error);
    sw_term *added = sw_terms_extend(terms, location->hit_count, error);
    for (int h = 0; added && h < location->hit_count; h++) {
      const sw_hit *hit = &problem->locations->hits[location->first_hit + h];
      double unknowns[SW_MAX_CELL_UNKNOWNS] = {0};
      integrate_source(problem->space, source, hit, 1 / (double)location->total, unknowns);
      sw_term_fill(&added[h], hit->cell, signal, 0, sw_cell_unknowns(problem->space, hit->cell),
                   unknowns, error);
    }
  }
  return !sw_failed(error);
}
