#include "solver/problem/taps.h"

#include "kernels/space/field.h"
#include "kernels/space/recovery.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

/* A hit as other ranks know it. */
typedef struct {
  sw_hit hit;
  int64_t global;
  double share;
} told_hit;

typedef struct {
  const sw_problem *problem;
  sw_taps *taps;
  sw_quantity quantity;
  int rows;
  const told_hit *told;
  sw_time_form form;
  int64_t first; /* of the point's taps */
} tapper;

static bool take(void *context, sw_index cell, const double *weights, sw_error *error) {
  const tapper *t = context;
  sw_taps *taps = t->taps;
  int length = t->rows * sw_cell_unknowns(t->problem->space, cell);
  if (cell >= t->problem->mesh->owned_count)
    return true;
  int64_t k = t->first;
  while (k < taps->count && (taps->items[k].cell != cell || taps->items[k].form != t->form))
    k++;
  if (k == taps->count) {
    if (!sw_reserve(&taps->items, &taps->capacity, k + 1, sizeof(sw_tap), error))
      return false;
    taps->items[taps->count++] =
        (sw_tap){t->told->hit.point, cell, t->form, sw_new(double, length, error)};
  }
  if (taps->items[k].weights)
    cblas_daxpy(length, t->form == SW_FORM_RELAXED ? -t->told->share : t->told->share, weights, 1,
                taps->items[k].weights, 1);
  return taps->items[k].weights != NULL;
}

/* Turns one column of the quantity's matrix, for a hit that is there by way of rotated sides. */
static void turn(const tapper *t, double *column, int stride) {
  const sw_problem *problem = t->problem;
  const sw_hit *hit = &t->told->hit;
  double tensor[3][3] = {{0}}, turned[3][3] = {{0}};
  if (!sw_quantity_is_tensor(t->quantity)) {
    cblas_dcopy(t->rows, column, stride, tensor[0], 1);
    sw_hit_turn(problem->mesh, problem->locations, hit, false, tensor[0]);
    cblas_dcopy(t->rows, tensor[0], 1, column, stride);
    return;
  }
  for (int k = 0; k < 6; k++)
    tensor[sw_tensor_axes[k][0]][sw_tensor_axes[k][1]] =
        tensor[sw_tensor_axes[k][1]][sw_tensor_axes[k][0]] = column[k * stride];
  for (int i = 0; i < 3; i++) {
    sw_hit_turn(problem->mesh, problem->locations, hit, false, tensor[i]);
    cblas_dcopy(3, tensor[i], 1, &turned[0][i], 3);
  }
  for (int i = 0; i < 3; i++)
    sw_hit_turn(problem->mesh, problem->locations, hit, false, turned[i]);
  for (int k = 0; k < 6; k++)
    column[k * stride] = turned[sw_tensor_axes[k][0]][sw_tensor_axes[k][1]];
}

/* With the stiffness that `space` shows. The material is read just inside the cell. */
static int find_matrix(const tapper *t, const sw_space *space, sw_index cell, double *matrix,
                       sw_error *error) {
  sw_sampler sampler;
  sw_sample sample;
  double inside[3];
  sw_sampler_init(&sampler, space, cell);
  for (int r = 0; r < 3; r++)
    inside[r] = t->told->hit.reference[r] +
                1e-6 * (sw_shapes[sampler.map.shape].centre[r] - t->told->hit.reference[r]);
  if (!sw_sample_cell(&sampler, inside, &sample, error))
    return 0;
  int columns = sw_quantity_matrix(sw_space_setting(space, space->cells[cell].fluid), t->quantity,
                                   &sample.material, matrix);
  bool spatial = t->rows > 1 && space->medium.physics->field != SW_FREE_COMPONENTS;
  for (int column = 0; spatial && t->told->hit.image != SW_NONE && column < columns; column++)
    turn(t, matrix + column, columns);
  return columns;
}

/* Of the value, or of the gradient of a fluid's displacement. */
static void take_in_cell(tapper *t, sw_index cell, int slopes, int columns, const double *matrix,
                         sw_error *error) {
  const sw_space *space = t->problem->space;
  int size = space->cells[cell].size, d = space->mesh->dimension;
  double *weights = sw_new(double, (int64_t)t->rows *sw_cell_unknowns(space, cell), error),
         basis[3 * SW_MAX_BASIS_SIZE];
  if (!weights)
    return;
  if (slopes == 0) {
    sw_cell_basis_at(space, cell, t->told->hit.reference, basis, NULL);
    cblas_dger(CblasRowMajor, t->rows * columns, size, 1, matrix, 1, basis, 1, weights, size);
  }
  for (int axis = 0; slopes > 0 && axis < d; axis++) {
    sw_flux_slope_weights_at(space, cell, t->told->hit.reference, axis, basis);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, t->rows, size, d, 1, matrix + axis * d,
                columns, basis, size, 1, weights, size);
  }
  take(t, cell, weights, error);
  free(weights);
}

static void tap_hit(tapper *t, sw_index cell, sw_error *error) {
  const sw_problem *problem = t->problem;
  const sw_space *space = problem->space;
  sw_recipe recipe = sw_recipe_of(sw_space_setting(space, space->cells[cell].fluid), t->quantity);
  sw_recovery recovery = {space,
                          &problem->penalties->penalty,
                          problem->binding.boundary_values,
                          problem->model->incident,
                          t->rows,
                          take,
                          t};
  double matrix[SW_MAX_COMPONENTS * SW_MAX_GRADIENT];
  int columns = find_matrix(t, space, cell, matrix, error);
  t->form = recipe.form;
  if (columns > 0 && recipe.slopes != 1)
    take_in_cell(t, cell, recipe.slopes, columns, matrix, error);
  else if (columns > 0)
    sw_recover_gradient(&recovery, cell, t->told->hit.reference, matrix, error);
  if (!recipe.relaxes || !space->cells[cell].relaxes)
    return;
  sw_space relaxing = *space;
  relaxing.part = SW_RELAXING;
  t->form = SW_FORM_RELAXED;
  if (find_matrix(t, &relaxing, cell, matrix, error) > 0)
    sw_recover_gradient(&recovery, cell, t->told->hit.reference, matrix, error);
}

static int by_point(const void *a, const void *b) {
  const told_hit *first = a, *second = b;
  int64_t order = first->hit.point != second->hit.point ? first->hit.point - second->hit.point
                  : first->global != second->global     ? first->global - second->global
                                                        : first->hit.image - second->hit.image;
  return (order > 0) - (order < 0);
}

static told_hit *tell_hits(const tapper *t, int first, int count, size_t *total, sw_error *error) {
  const sw_problem *problem = t->problem;
  const sw_locations *locations = problem->locations;
  const sw_location *last = &locations->points[first + count - 1];
  int64_t begin = locations->points[first].first_hit, end = last->first_hit + last->hit_count;
  told_hit *own = sw_new(told_hit, end - begin, error);
  size_t kept = 0;
  for (const sw_hit *hit = &locations->hits[begin]; own && hit < &locations->hits[end]; hit++) {
    double share = sw_share_of_hit(problem, hit, t->quantity == SW_PRESSURE);
    if (share > 0 && (t->quantity != SW_FIELD || problem->space->cells[hit->cell].fluid))
      own[kept++] = (told_hit){*hit, problem->mesh->cells[hit->cell].global, share};
  }
  told_hit *all = sw_comm_pool(problem->mesh->comm, own, kept * sizeof *own, total, error);
  free(own);
  *total /= sizeof *all;
  return all;
}

bool sw_taps_find(sw_taps *taps, const sw_problem *problem, int first, int count,
                  sw_quantity quantity, sw_error *error) {
  if ((quantity == SW_FIELD && !problem->phases) || count == 0)
    return true;
  tapper t = {problem, taps, quantity,
              .rows = sw_quantity_components(sw_space_setting(problem->space, false), quantity)};
  size_t total = 0;
  told_hit *all = tell_hits(&t, first, count, &total, error);
  if (!all)
    return false;
  qsort(all, total, sizeof *all, by_point);
  for (t.told = all; t.told < all + total && !sw_failed(error); t.told++) {
    if (t.told == all || t.told[-1].hit.point != t.told->hit.point)
      t.first = taps->count;
    sw_index cell = sw_find_cell(problem->mesh, t.told->global);
    if (cell != SW_NONE)
      tap_hit(&t, cell, error);
  }
  free(all);
  return sw_comm_agree(problem->mesh->comm, error);
}

void sw_taps_clear(sw_taps *taps) {
  for (int64_t k = 0; k < taps->count; k++)
    free(taps->items[k].weights);
  free(taps->items);
}
