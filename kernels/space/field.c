#include "kernels/space/field.h"

#include "kernels/physics/waves.h"
#include "kernels/space/mass.h"

#include <math.h>
#include <string.h>

static bool integrate(const sw_space *space, sw_index c, const sw_function *function, bool with_rho,
                      double *unknowns, sw_error *error) {
  const sw_space_cell *cell = &space->cells[c];
  sw_shape shape = space->mesh->cells[c].shape;
  int points = sw_mass_points(space, c);
  const sw_rule *rule = &space->rules[shape][points];
  const double *basis = space->basis_values[shape][cell->degree][points];
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, c);
  memset(unknowns, 0, (size_t)sw_cell_unknowns(space, c) * sizeof *unknowns);
  sw_sample sample;
  for (int q = 0; q < rule->count; q++, basis += cell->size) {
    if (!with_rho || (cell->uniform && q > 0))
      sw_sample_geometry(&sampler.map, SW_NONE, rule->points[q], &sample);
    else if (!sw_sample_cell(&sampler, rule->points[q], &sample, error))
      return false;
    double values[SW_MAX_COMPONENTS];
    if (!function->at(function->context, sample.at.x, values, error))
      return false;
    double weight = rule->weights[q] * sample.volume * (with_rho ? sample.material.rho : 1);
    /* On a tensor cell only the point's own basis function is not zero there. */
    int first = sw_shapes[shape].tensor ? q : 0;
    int end = sw_shapes[shape].tensor ? q + 1 : cell->size;
    for (int a = 0; a < sw_cell_components(space, c); a++) {
      double factor = weight * values[a];
#pragma omp simd
      for (int i = first; i < end; i++)
        unknowns[a * cell->size + i] += factor * basis[i];
    }
  }
  sw_cell_from_integrals(space, c, sw_cell_components(space, c), unknowns);
  return true;
}

bool sw_cell_project(const sw_space *space, sw_index cell, const sw_function *function,
                     double *unknowns, sw_error *error) {
  return integrate(space, cell, function, true, unknowns, error);
}

bool sw_cell_load(const sw_space *space, sw_index cell, const sw_function *function,
                  double *unknowns, sw_error *error) {
  return integrate(space, cell, function, false, unknowns, error);
}

static double dot(int count, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < count; i++)
    sum += x[i] * y[i];
  return sum;
}

bool sw_cell_error(const sw_space *space, sw_index cell, const double *unknowns,
                   const sw_function *exact, double squares[2], sw_error *error) {
  int size = space->cells[cell].size;
  sw_shape shape = space->mesh->cells[cell].shape;
  int points = sw_error_points(space, cell);
  const sw_rule *rule = &space->rules[shape][points];
  const double *basis = space->basis_values[shape][space->cells[cell].degree][points];
  double coefficients[SW_MAX_COMPONENTS * SW_MAX_BASIS_SIZE];
  memcpy(coefficients, unknowns, (size_t)sw_shown_unknowns(space, cell) * sizeof *unknowns);
  sw_cell_to_reference(space, cell, sw_shown_components(space, cell), coefficients);
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, cell);
  squares[0] = squares[1] = 0;
  for (int q = 0; q < rule->count; q++, basis += size) {
    sw_sample sample;
    double values[SW_MAX_COMPONENTS];
    sw_sample_geometry(&map, SW_NONE, rule->points[q], &sample);
    if (!exact->at(exact->context, sample.at.x, values, error))
      return false;
    for (int a = 0; a < sw_shown_components(space, cell); a++) {
      double difference = dot(size, basis, &coefficients[a * size]) - values[a];
      squares[0] += rule->weights[q] * sample.volume * difference * difference;
      squares[1] += rule->weights[q] * sample.volume * values[a] * values[a];
    }
  }
  return true;
}

void sw_cell_basis_at(const sw_space *space, sw_index cell, const double reference[3],
                      double *values, double (*gradients)[3]) {
  int size = space->cells[cell].size;
  sw_basis_at(space->mesh->cells[cell].shape, space->cells[cell].degree, reference, values,
              gradients);
  if (values)
    sw_cell_from_integrals(space, cell, 1, values);
  if (!gradients)
    return;
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, space->mesh, cell);
  sw_cell_map_at(&map, reference, &point);
  double slopes[3][SW_MAX_BASIS_SIZE];
  for (int axis = 0; axis < 3; axis++) {
    for (int i = 0; i < size; i++)
      slopes[axis][i] = gradients[i][0] * point.inverse[0][axis] +
                        gradients[i][1] * point.inverse[1][axis] +
                        gradients[i][2] * point.inverse[2][axis];
    sw_cell_from_integrals(space, cell, 1, slopes[axis]);
  }
  for (int i = 0; i < size; i++)
    for (int axis = 0; axis < 3; axis++)
      gradients[i][axis] = slopes[axis][i];
}

void sw_cell_value_at(const sw_space *space, sw_index cell, const double *unknowns,
                      const double reference[3], double *values) {
  int size = space->cells[cell].size;
  double basis[SW_MAX_BASIS_SIZE];
  sw_cell_basis_at(space, cell, reference, basis, NULL);
  for (int a = 0; a < sw_shown_components(space, cell); a++)
    values[a] = dot(size, basis, &unknowns[a * size]);
}

bool sw_cell_speeds(const sw_space *space, sw_index cell, double *slowest, double *fastest,
                    sw_error *error) {
  const sw_rule *rule = sw_cell_rule(space, cell);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  *slowest = *fastest = 0;
  for (int q = 0; q < (space->cells[cell].uniform ? 1 : rule->count); q++) {
    sw_sample sample;
    if (!sw_sample_cell(&sampler, rule->points[q], &sample, error))
      return false;
    double slow;
    double fast;
    sw_material_speeds(&sample.material, space->mesh->dimension, sw_cell_components(space, cell),
                       &slow, &fast);
    if (slow > 0 && (*slowest == 0 || slow < *slowest))
      *slowest = slow;
    *fastest = fmax(*fastest, fast);
  }
  return true;
}
