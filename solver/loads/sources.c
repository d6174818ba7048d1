/* Point forces, dipoles and moment tensors. */
#include "kernels/space/field.h"
#include "solver/loads/parts.h"

/* The source as the cell of a hit has it: turned, if it is there by way of rotated sides. */
static sw_source source_at(const sw_problem *problem, sw_source source, const sw_hit *hit) {
  const sw_mesh *mesh = problem->mesh;
  if (!sw_field_turns(problem->space, hit->cell))
    return source;
  sw_hit_turn(mesh, problem->locations, hit, true, source.direction);
  for (int a = 0; source.moment && a < mesh->dimension; a++)
    sw_hit_turn(mesh, problem->locations, hit, true, source.tensor[a]);
  for (int i = 0; source.moment && i < mesh->dimension; i++) {
    double column[3] = {0};
    for (int a = 0; a < mesh->dimension; a++)
      column[a] = source.tensor[a][i];
    sw_hit_turn(mesh, problem->locations, hit, true, column);
    for (int a = 0; a < mesh->dimension; a++)
      source.tensor[a][i] = column[a];
  }
  return source;
}

/* The integrals of direction·δ, or of -M·∇δ, against a cell's basis, times `share`. */
static void integrate_source(const sw_space *space, const sw_source *source, const sw_hit *hit,
                             double share, double *unknowns) {
  double values[SW_MAX_BASIS_SIZE];
  double gradients[SW_MAX_BASIS_SIZE][3];
  int size = space->cells[hit->cell].size;
  sw_cell_basis_at(space, hit->cell, hit->reference, values, source->moment ? gradients : NULL);
  for (int a = 0; a < sw_cell_components(space, hit->cell); a++)
    for (int k = 0; k < size; k++) {
      double sum = source->moment ? 0 : source->direction[a] * values[k];
      for (int i = 0; source->moment && i < space->mesh->dimension; i++)
        sum += source->tensor[a][i] * gradients[k][i];
      unknowns[a * size + k] = share * sum;
    }
}

/* The cells that touch a point share it equally, as they do a receiver: hence reciprocity. */
bool sw_load_parts_add_sources(sw_load_parts *parts, sw_error *error) {
  const sw_problem *problem = parts->problem;
  for (int s = 0; s < problem->model->source_count && !sw_failed(error); s++) {
    const sw_source *source = &problem->model->sources[s];
    const sw_location *location = &problem->locations->points[s];
    int32_t signal = sw_load_parts_add_signal(parts, (sw_signal){.source = source}, error);
    sw_load_part *added = sw_load_parts_extend(parts, location->hit_count, error);
    for (int h = 0; added && h < location->hit_count; h++) {
      const sw_hit *hit = &problem->locations->hits[location->first_hit + h];
      double unknowns[SW_MAX_CELL_UNKNOWNS] = {0};
      sw_source turned = source_at(problem, *source, hit);
      integrate_source(problem->space, &turned, hit, 1 / (double)location->total, unknowns);
      sw_load_part_fill(&added[h], hit->cell, signal, 0,
                        sw_cell_unknowns(problem->space, hit->cell), unknowns, error);
    }
  }
  return !sw_failed(error);
}
