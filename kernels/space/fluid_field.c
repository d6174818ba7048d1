#include "kernels/space/fluid_field.h"

#include "kernels/space/field.h"
#include "kernels/space/mass.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

static bool tabulate(sw_fluid_field *field, sw_shape shape, int degree, sw_error *error) {
  if (field->slopes[shape][degree])
    return true;
  const sw_rule *rule = &field->space->rules[shape][degree + 1];
  int size = sw_basis_size(shape, degree), d = sw_shapes[shape].dimension;
  double *slopes = field->slopes[shape][degree] = sw_new(double, d *size *size, error);
  for (int q = 0; slopes && q < rule->count; q++) {
    double values[SW_MAX_BASIS_SIZE], gradients[SW_MAX_BASIS_SIZE][3];
    sw_basis_at(shape, degree, rule->points[q], values, gradients);
    for (int r = 0; r < d; r++)
      cblas_dger(CblasRowMajor, size, size, rule->weights[q], values, 1, &gradients[0][r], 3,
                 slopes + r * size * size, size);
  }
  return slopes != NULL;
}

bool sw_fluid_field_init(sw_fluid_field *field, const sw_space *space, sw_error *error) {
  *field = (sw_fluid_field){.space = space};
  for (sw_index cell = 0; space->medium.phases && cell < space->mesh->owned_count; cell++) {
    sw_shape shape = space->mesh->cells[cell].shape;
    if (space->cells[cell].fluid && !tabulate(field, sw_shapes[shape].tensor ? SW_LINE : shape,
                                              space->cells[cell].degree, error))
      return false;
  }
  return true;
}

void sw_fluid_field_clear(sw_fluid_field *field) {
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 0; degree <= SW_MAX_DEGREE; degree++)
      free(field->slopes[shape][degree]);
}

/* In the reference basis. */
static void differentiate(const sw_fluid_field *field, sw_index cell, int axis,
                          const double *values, double *slopes) {
  sw_shape shape = field->space->mesh->cells[cell].shape;
  int size = field->space->cells[cell].size, degree = field->space->cells[cell].degree,
      n = degree + 1;
  if (!sw_shapes[shape].tensor) {
    cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1,
                field->slopes[shape][degree] + axis * size * size, size, values, 1, 0, slopes, 1);
    return;
  }
  int stride = axis == 0 ? 1 : axis == 1 ? n : n * n;
  for (int i = 0; i < size; i++) {
    int place = i / stride % n;
    const double *row = field->slopes[SW_LINE][degree] + place * n,
                 *line = values + i - place * stride;
    slopes[i] = 0;
    for (int k = 0; k < n; k++)
      slopes[i] += row[k] * line[k * stride];
  }
}

/* The matrix that takes a reference gradient to the displacement, times ρ dx. */
static void displacement_map(const sw_sampler *sampler, const double reference[3],
                             double map[3][3]) {
  int d = sampler->space->mesh->dimension;
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_sample sample;
  sw_error ignored; /* the space has read these points before */
  ignored.status = SW_OK;
  memset(map, 0, 9 * sizeof **map);
  if (!sw_sample_cell(sampler, reference, &sample, &ignored))
    return;
  sw_material_matrix(&sample.material, d, 1, stiffness);
  for (int i = 0; i < d; i++)
    for (int r = 0; r < d; r++)
      map[i][r] = sample.material.rho * sample.volume *
                  cblas_ddot(d, &stiffness[i * d], 1, sample.at.inverse[r], 1);
}

void sw_fluid_displacement(const sw_fluid_field *field, sw_index cell, double *unknowns) {
  const sw_space *space = field->space;
  const sw_space_cell *own = &space->cells[cell];
  sw_shape shape = space->mesh->cells[cell].shape;
  int d = space->mesh->dimension, size = own->size, points = sw_mass_points(space, cell);
  const sw_rule *rule = &space->rules[shape][points];
  double slopes[3][SW_MAX_BASIS_SIZE], map[3][3], at[3];
  sw_cell_to_reference(space, cell, 1, unknowns);
  for (int r = 0; r < d; r++)
    differentiate(field, cell, r, unknowns, slopes[r]);
  memset(unknowns, 0, (size_t)(d * size) * sizeof *unknowns);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  bool plain = sw_cell_is_plain(space, cell), by_unknown = plain || sw_shapes[shape].tensor;
  for (int q = 0; q < (by_unknown ? size : rule->count); q++) {
    const double *basis =
        by_unknown ? NULL : space->basis_values[shape][own->degree][points] + q * size;
    if (q == 0 || !plain)
      displacement_map(&sampler, rule->points[q], map);
    for (int r = 0; r < d; r++)
      at[r] = basis ? rule->weights[q] * cblas_ddot(size, basis, 1, slopes[r], 1) : slopes[r][q];
    for (int i = 0; i < d; i++) {
      double sum = 0;
      for (int r = 0; r < d; r++)
        sum += map[i][r] * at[r];
      if (basis)
        cblas_daxpy(size, sum, basis, 1, unknowns + i * size, 1);
      else
        unknowns[i * size + q] = sum;
    }
  }
  sw_cell_from_integrals(space, cell, d, unknowns);
}
