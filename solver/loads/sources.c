/* Point forces, dipoles and moment tensors. */
#include "kernels/mesh/geometry.h"
#include "kernels/space/field.h"
#include "kernels/space/phases.h"
#include "kernels/space/recovery.h"
#include "solver/loads/parts.h"
#include "solver/problem/taps.h"

#include <cblas.h>
#include <math.h>

/* The source as the cell of a hit has it: turned, if it is there by way of rotated sides. */
static sw_source source_at(const sw_problem *problem, sw_source source, const sw_hit *hit) {
  const sw_mesh *mesh = problem->mesh;
  if (problem->model->physics->field != SW_VECTOR_FIELD)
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

/* The mean of a moment's diagonal. */
static double isotropic_part(const sw_source *source, int dimension) {
  double sum = 0;
  for (int i = 0; source->moment && i < dimension; i++)
    sum += source->tensor[i][i];
  return sum / dimension;
}

/* In a fluid, that part adds to the pressure, and so its rate takes from the volume. */
static bool integrate_expansion(const sw_space *space, const sw_source *source, const sw_hit *hit,
                                double share, double *unknowns, sw_error *error) {
  sw_material material;
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, space->mesh, hit->cell);
  sw_cell_map_at(&map, hit->reference, &point);
  if (!sw_medium_in_cell(&space->medium, space->mesh, hit->cell, point.x, &material, NULL, error))
    return false;
  sw_cell_basis_at(space, hit->cell, hit->reference, unknowns, NULL);
  for (int k = 0; k < space->cells[hit->cell].size; k++)
    unknowns[k] *= -share * isotropic_part(source, space->mesh->dimension) * material.rho;
  return true;
}

/* The rest of a moment is forces a small distance apart, whose integral adds to the velocity. */
static void integrate_couples(const sw_space *space, const sw_source *source, const sw_hit *hit,
                              double share, double *unknowns) {
  int d = space->mesh->dimension, size = space->cells[hit->cell].size;
  double weights[3 * SW_MAX_BASIS_SIZE];
  for (int axis = 0; axis < d; axis++) {
    sw_flux_slope_weights_at(space, hit->cell, hit->reference, axis, weights);
    for (int a = 0; a < d; a++)
      cblas_daxpy(size,
                  -share * (source->tensor[a][axis] - (a == axis) * isotropic_part(source, d)),
                  &weights[a * size], 1, unknowns, 1);
  }
}

static bool add_part(sw_load_parts *parts, sw_signal signal, int32_t *number, sw_index cell,
                     const double *unknowns, sw_error *error) {
  if (*number == SW_NONE)
    *number = sw_load_parts_add_signal(parts, signal, error);
  sw_load_part *added = sw_load_parts_extend(parts, 1, error);
  return added && sw_load_part_fill(added, cell, *number, 0,
                                    sw_cell_unknowns(parts->problem->space, cell), unknowns, error);
}

/* signals[] are those of the source so far, by their derivative from -1. */
static void add_hit(sw_load_parts *parts, const sw_source *source, const sw_hit *hit,
                    int32_t signals[3], sw_error *error) {
  const sw_space *space = parts->problem->space;
  double unknowns[SW_MAX_CELL_UNKNOWNS] = {0}, share = sw_share_of_hit(parts->problem, hit, false);
  sw_source turned = source_at(parts->problem, *source, hit);
  if (!space->cells[hit->cell].fluid) {
    integrate_source(space, &turned, hit, share, unknowns);
    add_part(parts, (sw_signal){.source = source}, &signals[1], hit->cell, unknowns, error);
    return;
  }
  if (!source->moment)
    return;
  integrate_couples(space, &turned, hit, share, unknowns);
  if (add_part(parts, (sw_signal){.source = source, .derivative = -1}, &signals[0], hit->cell,
               unknowns, error) &&
      integrate_expansion(space, &turned, hit, share, unknowns, error))
    add_part(parts, (sw_signal){.source = source, .derivative = 1}, &signals[2], hit->cell,
             unknowns, error);
}

/* A force in a fluid is a receiver's reciprocal. */
static void add_tap(sw_load_parts *parts, const sw_source *source, const sw_tap *tap,
                    int32_t *signal, sw_error *error) {
  const sw_space *space = parts->problem->space;
  int size = space->cells[tap->cell].size;
  double unknowns[SW_MAX_BASIS_SIZE];
  cblas_dgemv(CblasRowMajor, CblasTrans, space->mesh->dimension, size, -1, tap->weights, size,
              source->direction, 1, 0, unknowns, 1);
  add_part(parts, (sw_signal){.source = source, .derivative = -1}, signal, tap->cell, unknowns,
           error);
}

/* The cells that touch a point share it equally, as they do a receiver: hence reciprocity. */
bool sw_load_parts_add_sources(sw_load_parts *parts, sw_error *error) {
  const sw_problem *problem = parts->problem;
  sw_taps taps = {0};
  int64_t tap = 0;
  sw_taps_find(&taps, problem, 0, problem->model->source_count, SW_FIELD, error);
  for (int s = 0; s < problem->model->source_count && !sw_failed(error); s++) {
    const sw_source *source = &problem->model->sources[s];
    const sw_location *location = &problem->locations->points[s];
    int32_t signals[3] = {
        SW_NONE, sw_load_parts_add_signal(parts, (sw_signal){.source = source}, error), SW_NONE};
    for (int h = 0; h < location->hit_count; h++)
      add_hit(parts, source, &problem->locations->hits[location->first_hit + h], signals, error);
    for (; tap < taps.count && taps.items[tap].point == s; tap++)
      if (!source->moment)
        add_tap(parts, source, &taps.items[tap], &signals[0], error);
  }
  sw_taps_clear(&taps);
  return !sw_failed(error);
}
