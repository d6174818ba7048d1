#include "kernels/space/derived.h"

#include "kernels/space/mass.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

static bool tabulate(sw_deriver *deriver, sw_shape shape, int degree, sw_error *error) {
  if (deriver->slopes[shape][degree])
    return true;
  const sw_rule *rule = &deriver->space->rules[shape][degree + 1];
  int size = sw_basis_size(shape, degree), d = sw_shapes[shape].dimension;
  double *slopes = deriver->slopes[shape][degree] = sw_new(double, d *size *size, error);
  for (int q = 0; slopes && q < rule->count; q++) {
    double values[SW_MAX_BASIS_SIZE], gradients[SW_MAX_BASIS_SIZE][3];
    sw_basis_at(shape, degree, rule->points[q], values, gradients);
    for (int r = 0; r < d; r++)
      cblas_dger(CblasRowMajor, size, size, rule->weights[q], values, 1, &gradients[0][r], 3,
                 slopes + r * size * size, size);
  }
  return slopes != NULL;
}

bool sw_deriver_init(sw_deriver *deriver, const sw_space *space, bool everywhere, sw_error *error) {
  *deriver = (sw_deriver){.space = space};
  for (sw_index cell = 0; (everywhere || space->medium.phases) && cell < space->mesh->owned_count;
       cell++) {
    sw_shape shape = space->mesh->cells[cell].shape;
    if ((everywhere || space->cells[cell].fluid) &&
        !tabulate(deriver, sw_shapes[shape].tensor ? SW_LINE : shape, space->cells[cell].degree,
                  error))
      return false;
  }
  if (space->attenuation && (deriver->relaxing = sw_new(sw_space, 1, error))) {
    *deriver->relaxing = *space;
    deriver->relaxing->part = SW_RELAXING;
  }
  return !sw_failed(error);
}

void sw_deriver_clear(sw_deriver *deriver) {
  free(deriver->relaxing);
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 0; degree <= SW_MAX_DEGREE; degree++)
      free(deriver->slopes[shape][degree]);
}

/* In the reference basis. */
static void differentiate(const sw_deriver *deriver, sw_index cell, int axis, const double *values,
                          double *slopes) {
  sw_shape shape = deriver->space->mesh->cells[cell].shape;
  int size = deriver->space->cells[cell].size, degree = deriver->space->cells[cell].degree,
      n = degree + 1;
  if (!sw_shapes[shape].tensor) {
    cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1,
                deriver->slopes[shape][degree] + axis * size * size, size, values, 1, 0, slopes, 1);
    return;
  }
  int stride = axis == 0 ? 1 : axis == 1 ? n : n * n;
  for (int i = 0; i < size; i++) {
    int place = i / stride % n;
    const double *row = deriver->slopes[SW_LINE][degree] + place * n,
                 *line = values + i - place * stride;
    slopes[i] = 0;
    for (int k = 0; k < n; k++)
      slopes[i] += row[k] * line[k * stride];
  }
}

enum { MOST_SLOPES = 9 };

/* One quantity of one cell's gradient, with the stiffness that `space` shows. */
typedef struct {
  const sw_deriver *deriver;
  const sw_space *space;
  sw_index cell;
  sw_quantity quantity;
  int components; /* of what is differentiated */
} derivation;

/* The matrix that takes a reference gradient to the quantity, times the cell's own ρ dx. */
static void reference_map(const derivation *job, const sw_sampler *sampler,
                          const double reference[3], int rows,
                          double map[SW_MAX_COMPONENTS][MOST_SLOPES]) {
  int d = job->space->mesh->dimension, m = job->components;
  double matrix[SW_MAX_COMPONENTS * SW_MAX_GRADIENT];
  sw_sample sample;
  sw_error ignored; /* the space has read these points before */
  ignored.status = SW_OK;
  memset(map, 0, SW_MAX_COMPONENTS * sizeof *map);
  if (!sw_sample_cell(sampler, reference, &sample, &ignored))
    return;
  sw_quantity_matrix(sw_space_setting(job->space, job->space->cells[job->cell].fluid),
                     job->quantity, &sample.material, matrix);
  for (int row = 0; row < rows; row++)
    for (int k = 0; k < d * m; k++)
      for (int i = 0; i < d; i++)
        map[row][k] += sample.material.rho * sample.volume * matrix[(row * d + i) * m + k % m] *
                       sample.at.inverse[k / m][i];
}

/* Replaces the unknowns by `rows` components of the quantity. */
static void take_gradient(const derivation *job, int rows, double *unknowns) {
  const sw_space *space = job->space;
  sw_index cell = job->cell;
  sw_shape shape = space->mesh->cells[cell].shape;
  int m = job->components, count = space->mesh->dimension * m, size = space->cells[cell].size,
      points = sw_mass_points(space, cell);
  const sw_rule *rule = &space->rules[shape][points];
  double slopes[MOST_SLOPES * SW_MAX_BASIS_SIZE], map[SW_MAX_COMPONENTS][MOST_SLOPES],
      at[MOST_SLOPES] = {0};
  memset(slopes, 0, (size_t)(count * size) * sizeof *slopes);
  sw_cell_to_reference(space, cell, m, unknowns);
  for (int k = 0; k < count; k++)
    differentiate(job->deriver, cell, k / m, unknowns + k % m * size, slopes + k * size);
  memset(unknowns, 0, (size_t)(rows * size) * sizeof *unknowns);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  bool plain = sw_cell_is_plain(space, cell) && !space->attenuation,
       by_unknown = plain || sw_shapes[shape].tensor;
  for (int q = 0; q < (by_unknown ? size : rule->count); q++) {
    const double *basis =
        by_unknown ? NULL
                   : space->basis_values[shape][space->cells[cell].degree][points] + q * size;
    if (q == 0 || !plain)
      reference_map(job, &sampler, rule->points[q], rows, map);
    for (int k = 0; k < count; k++)
      at[k] = basis ? rule->weights[q] * cblas_ddot(size, basis, 1, slopes + k * size, 1)
                    : slopes[k * size + q];
    for (int row = 0; row < rows; row++) {
      double sum = 0;
      for (int k = 0; k < count; k++)
        sum += map[row][k] * at[k];
      if (basis)
        cblas_daxpy(size, sum, basis, 1, unknowns + row * size, 1);
      else
        unknowns[row * size + q] = sum;
    }
  }
  sw_cell_from_integrals(space, cell, rows, unknowns);
}

/* A fluid's pressure and stress are multiples of its one component. */
static void spread(sw_setting setting, sw_quantity quantity, int size, double *unknowns) {
  double factors[SW_MAX_COMPONENTS];
  sw_quantity_matrix(setting, quantity, NULL, factors);
  for (int k = sw_quantity_components(setting, quantity) * size - 1; k >= 0; k--)
    unknowns[k] = factors[k / size] * unknowns[k % size];
}

static void derive(const void *context, sw_index cell, double *unknowns) {
  const sw_derived *derived = context;
  const sw_space *space = derived->deriver->space;
  const sw_space_cell *own = &space->cells[cell];
  sw_setting setting = sw_space_setting(space, own->fluid);
  sw_recipe recipe = sw_recipe_of(setting, derived->quantity);
  int rows = sw_quantity_components(setting, derived->quantity);
  derivation job = {derived->deriver, space, cell, derived->quantity, own->components};
  derived->forms.get(derived->forms.context, recipe.form, cell, unknowns);
  if (recipe.slopes == 0 && own->fluid)
    spread(setting, derived->quantity, own->size, unknowns);
  if (recipe.slopes == 2) {
    job.components = setting.components;
    take_gradient(&(derivation){derived->deriver, space, cell, SW_FIELD, 1}, job.components,
                  unknowns);
  }
  if (recipe.slopes > 0)
    take_gradient(&job, rows, unknowns);
  if (!recipe.relaxes || !own->relaxes)
    return;
  double relaxed[SW_MAX_CELL_UNKNOWNS];
  job.space = derived->deriver->relaxing;
  derived->forms.get(derived->forms.context, SW_FORM_RELAXED, cell, relaxed);
  take_gradient(&job, rows, relaxed);
  cblas_daxpy(rows * own->size, -1, relaxed, 1, unknowns, 1);
}

sw_field_source sw_derived_field(const sw_derived *derived) {
  return (sw_field_source){
      derive, derived,
      sw_quantity_components(sw_space_setting(derived->deriver->space, false), derived->quantity)};
}
