#include "solver/problem/fields.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool instant_at(void *context, const double x[3], double *values, sw_error *error) {
  const sw_instant *instant = context;
  return instant->data->at(instant->data->context, x, instant->time, values, error);
}

sw_function sw_instant_function(sw_instant *instant) {
  return (sw_function){instant_at, instant};
}

bool sw_field_error(const sw_space *space, const sw_field_source *field, sw_instant exact,
                    sw_norms *norms, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_function function = sw_instant_function(&exact);
  double(*squares)[2] = sw_alloc(sw_inner_count(mesh), sizeof *squares, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
    double unknowns[SW_MAX_CELL_UNKNOWNS];
    if (sw_failed(error))
      continue;
    field->get(field->context, cell, unknowns);
    sw_cell_error(space, cell, unknowns, &function, squares[cell], error);
  }
  /* In order, so that the threads do not change the sums. */
  double sums[2] = {0, 0};
  for (sw_index cell = 0; squares && cell < sw_inner_count(mesh); cell++)
    for (int i = 0; i < 2; i++)
      sums[i] += squares[cell][i];
  free(squares);
  sw_comm_reduce(mesh->comm, SW_SUM, sums, 2);
  *norms = (sw_norms){sqrt(sums[0]), sqrt(sums[1])};
  return sw_comm_agree(mesh->comm, error);
}

void sw_add_hit_value(const sw_space *space, const sw_locations *locations, const sw_hit *hit,
                      const double *value, double *sum) {
  double turned[SW_MAX_COMPONENTS];
  memcpy(turned, value, (size_t)space->field_components * sizeof *value);
  if (space->medium.physics->field == SW_VECTOR_FIELD)
    sw_hit_turn(space->mesh, locations, hit, false, turned);
  for (int a = 0; a < space->field_components; a++)
    sum[a] += turned[a];
}

bool sw_field_at_points(const sw_space *space, const sw_field_source *field, int64_t count,
                        const double (*points)[3], double *values, sw_error *error) {
  sw_locations *found = sw_locate(space->mesh, count, (const double *)points, error);
  if (!found)
    return false;
  int components = space->field_components;
#pragma omp parallel for schedule(dynamic, 256)
  for (int64_t i = 0; i < count; i++) {
    const sw_location *location = &found->points[i];
    double *mean = &values[i * components];
    for (int a = 0; a < components; a++)
      mean[a] = location->total ? 0 : NAN;
    for (int h = 0; h < location->hit_count; h++) {
      const sw_hit *hit = &found->hits[location->first_hit + h];
      double unknowns[SW_MAX_CELL_UNKNOWNS];
      double value[SW_MAX_COMPONENTS] = {0};
      field->get(field->context, hit->cell, unknowns);
      sw_cell_value_at(space, hit->cell, unknowns, hit->reference, value);
      for (int a = 0; a < components; a++)
        value[a] /= (double)location->total;
      sw_add_hit_value(space, found, hit, value, mean);
    }
  }
  sw_locations_free(found);
  sw_comm_reduce(space->mesh->comm, SW_SUM, values, count * components);
  return true;
}
