#include "estimators/lanczos.h"

#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <lapacke.h>
#include <stdlib.h>

struct sw_lanczos {
  sw_symmetric_map map;
  const sw_layout *layout;
  int32_t first_batch;
  /* The two latest vectors are left unnormalised, which saves a pass over them. */
  void *previous, *current, *image;
  double previous_norm, current_norm;
  double *sums; /* [batch_count] */
  int steps;
  double scale;                 /* the largest entry of the tridiagonal matrix */
  double *diagonal, *couplings; /* [steps]; the last coupling leads out of the matrix */
  int64_t diagonal_capacity, coupling_capacity;
};

static double total(const sw_lanczos *lanczos) {
  double sum = 0;
  for (int32_t batch = lanczos->first_batch; batch < lanczos->layout->batch_count; batch++)
    sum += lanczos->sums[batch];
  sw_comm_reduce(sw_operator_space(lanczos->map.op)->mesh->comm, SW_SUM, &sum, 1);
  return sum;
}

static void draw_start(sw_lanczos *lanczos) {
  const sw_layout *layout = lanczos->layout;
  const sw_mesh *mesh = sw_operator_space(lanczos->map.op)->mesh;
#pragma omp parallel for schedule(static)
  for (int32_t batch = lanczos->first_batch; batch < layout->batch_count; batch++) {
    const sw_batch *info = &layout->batches[batch];
    void *data = sw_vector_batch(layout, lanczos->current, batch);
    for (int lane = 0; lane < info->cell_count; lane++) {
      sw_index cell = layout->cells[(int64_t)batch * layout->lanes + lane];
      sw_random random = {
          sw_mix(sw_mix(lanczos->map.seed) + (uint64_t)mesh->cells[cell].global + 1)};
      double values[SW_MAX_COMPONENTS * SW_MAX_BASIS_SIZE];
      for (int k = 0; k < info->unknowns; k++)
        values[k] = sw_random_normal(&random);
      sw_lane_set(layout, data, lane, info->unknowns, values);
    }
    lanczos->sums[batch] = sw_operator_algebra(lanczos->map.op)->dot(info->unknowns, data, data);
  }
  lanczos->current_norm = sqrt(total(lanczos));
  lanczos->previous_norm = 1;
}

sw_lanczos *sw_lanczos_create(const sw_symmetric_map *map, sw_error *error) {
  const sw_layout *layout = sw_operator_layout(map->op);
  sw_lanczos *lanczos = sw_new(sw_lanczos, 1, error);
  if (lanczos)
    *lanczos = (sw_lanczos){.map = *map,
                            .layout = layout,
                            .first_batch = layout->first_batch[map->first_tier],
                            .previous = sw_vector_create(map->op, error),
                            .current = sw_vector_create(map->op, error),
                            .image = sw_vector_create(map->op, error),
                            .sums = sw_new(double, layout->batch_count + 1, error)};
  if (!sw_comm_agree(sw_operator_space(map->op)->mesh->comm, error) || !lanczos) {
    sw_lanczos_free(lanczos);
    return NULL;
  }
  draw_start(lanczos);
  return lanczos;
}

void sw_lanczos_free(sw_lanczos *lanczos) {
  if (!lanczos)
    return;
  free(lanczos->previous);
  free(lanczos->current);
  free(lanczos->image);
  free(lanczos->sums);
  free(lanczos->diagonal);
  free(lanczos->couplings);
  free(lanczos);
}

/* previous = a·x + b·previous; returns its product with `with`. */
static double update(sw_lanczos *lanczos, double a, const void *x, double b, const void *with) {
  const sw_layout *layout = lanczos->layout;
  const sw_batch_algebra *algebra = sw_operator_algebra(lanczos->map.op);
#pragma omp parallel for schedule(static)
  for (int32_t batch = lanczos->first_batch; batch < layout->batch_count; batch++) {
    int count = layout->batches[batch].unknowns;
    void *out = sw_vector_batch(layout, lanczos->previous, batch);
    algebra->combine(count, out, a, sw_vector_batch(layout, x, batch), b, out);
    lanczos->sums[batch] = algebra->dot(count, out, sw_vector_batch(layout, with, batch));
  }
  return total(lanczos);
}

static void step(sw_lanczos *lanczos) {
  double norm = lanczos->current_norm;
  double before = lanczos->steps > 0 ? norm : 0;
  lanczos->map.apply(lanczos->map.context, lanczos->current, lanczos->image);
  double diagonal = update(lanczos, 1 / norm, lanczos->image, -before / lanczos->previous_norm,
                           lanczos->current) /
                    norm;
  double after = sqrt(update(lanczos, -diagonal / norm, lanczos->current, 1, lanczos->previous));
  void *next = lanczos->previous;
  lanczos->previous = lanczos->current;
  lanczos->current = next;
  lanczos->previous_norm = norm;
  lanczos->current_norm = after;
  lanczos->diagonal[lanczos->steps] = diagonal;
  lanczos->couplings[lanczos->steps++] = after;
  lanczos->scale = fmax(lanczos->scale, fmax(fabs(diagonal), after));
}

/* The tridiagonal matrix's eigenvalue of this number, from 1, and its residual. */
static bool ritz_pair(const sw_lanczos *lanczos, int number, double *value, double *residual,
                      sw_error *error) {
  int64_t n = lanczos->steps;
  double *numbers = sw_new(double, 4 * n, error);
  lapack_int *failures = sw_new(lapack_int, n, error);
  bool ok = numbers && failures;
  if (ok) {
    double *couplings = numbers + n;
    double *values = numbers + 2 * n;
    double *vector = numbers + 3 * n;
    for (int64_t k = 0; k < n; k++) {
      numbers[k] = lanczos->diagonal[k];
      couplings[k] = lanczos->couplings[k];
    }
    lapack_int found;
    ok = LAPACKE_dstevx(LAPACK_COL_MAJOR, 'V', 'I', (lapack_int)n, numbers, couplings, 0, 0, number,
                        number, 0, &found, values, vector, (lapack_int)n, failures) == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "the operator gives numbers that are not finite: check the units of the mesh and "
                 "the materials");
    *value = values[0];
    *residual = fabs(vector[n - 1] * lanczos->couplings[n - 1]);
  }
  free(numbers);
  free(failures);
  return ok;
}

bool sw_lanczos_advance(sw_lanczos *lanczos, int steps, sw_ritz *ritz, sw_error *error) {
  const sw_comm *comm = sw_operator_space(lanczos->map.op)->mesh->comm;
  int64_t room = lanczos->steps + steps + 1;
  sw_reserve(&lanczos->diagonal, &lanczos->diagonal_capacity, room, sizeof(double), error);
  sw_reserve(&lanczos->couplings, &lanczos->coupling_capacity, room, sizeof(double), error);
  if (!sw_comm_agree(comm, error))
    return false;
  double rounding = lanczos->layout->precision == SW_SINGLE ? 1e-7 : 1e-15;
  for (int k = 0; k < steps && lanczos->current_norm > rounding * lanczos->scale; k++)
    step(lanczos);
  *ritz = (sw_ritz){0};
  if (lanczos->steps > 0 && ritz_pair(lanczos, 1, &ritz->smallest, &ritz->smallest_residual, error))
    ritz_pair(lanczos, lanczos->steps, &ritz->largest, &ritz->largest_residual, error);
  return sw_comm_agree(comm, error);
}

/* Kuczyński and Woźniakowski (1992) bound the probability by 1.648·√n·exp(-(2k - 1)·√share). */
int sw_lanczos_steps(int64_t unknowns, double share) {
  double exponent = log(1.648 * sqrt((double)unknowns + 1) / 1e-12);
  return (int)ceil((exponent / sqrt(share) + 1) / 2);
}
