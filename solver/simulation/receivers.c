#include "solver/simulation/receivers.h"

#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "solver/problem/fields.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

static const sw_location *location_of(const sw_problem *problem, int receiver) {
  return &problem->locations->points[problem->model->source_count + receiver];
}

static void add_probe(sw_receivers *receivers, const sw_hit *hit, const double *weights) {
  receivers->hits[receivers->probe_count] = *hit;
  receivers->probes[receivers->probe_count++] = (sw_probe){hit->cell, weights};
}

/* A fluid's displacement is left to the taps. */
static bool add_hit(sw_receivers *receivers, const sw_hit *hit, sw_error *error) {
  const sw_problem *problem = receivers->problem;
  const sw_space *space = problem->space;
  double *weights = NULL;
  if (!space->cells[hit->cell].fluid &&
      (weights = sw_pool_new(receivers->pool, double, space->cells[hit->cell].size, error))) {
    sw_cell_basis_at(space, hit->cell, hit->reference, weights, NULL);
    cblas_dscal(space->cells[hit->cell].size, sw_share_of_hit(problem, hit, false), weights, 1);
    add_probe(receivers, hit, weights);
  }
  return !sw_failed(error);
}

static void fill_probes(sw_receivers *receivers, sw_error *error) {
  const sw_problem *problem = receivers->problem;
  int64_t most = receivers->taps.count;
  for (int r = 0; r < problem->model->receiver_count; r++)
    most += location_of(problem, r)->hit_count;
  if (!(receivers->pool = sw_pool_create(error)) ||
      !(receivers->probes = sw_pool_new(receivers->pool, sw_probe, most, error)) ||
      !(receivers->hits = sw_pool_new(receivers->pool, sw_hit, most, error)))
    return;
  for (int r = 0; r < problem->model->receiver_count; r++)
    for (int h = 0; h < location_of(problem, r)->hit_count; h++)
      if (!add_hit(receivers, &problem->locations->hits[location_of(problem, r)->first_hit + h],
                   error))
        return;
  for (int64_t k = 0; k < receivers->taps.count; k++) {
    const sw_tap *tap = &receivers->taps.items[k];
    add_probe(receivers, &(sw_hit){.point = tap->point, .cell = tap->cell, .image = SW_NONE},
              tap->weights);
  }
}

sw_receivers *sw_receivers_create(const sw_problem *problem, sw_error *error) {
  sw_receivers *receivers = sw_new(sw_receivers, 1, error);
  if (sw_comm_agree(problem->mesh->comm, error) &&
      sw_taps_find(&receivers->taps, problem, problem->model->source_count,
                   problem->model->receiver_count, SW_FIELD, error)) {
    receivers->problem = problem;
    fill_probes(receivers, error);
  }
  if (sw_comm_agree(problem->mesh->comm, error))
    return receivers;
  sw_receivers_free(receivers);
  return NULL;
}

void sw_receivers_free(sw_receivers *receivers) {
  if (!receivers)
    return;
  sw_taps_clear(&receivers->taps);
  sw_pool_free(receivers->pool);
  free(receivers);
}

void sw_receivers_collect(const sw_receivers *receivers, const double *probed, double *values) {
  const sw_problem *problem = receivers->problem;
  int components = problem->space->field_components;
  int count = problem->model->receiver_count;
  memset(values, 0, (size_t)count * (size_t)components * sizeof *values);
  for (int32_t k = 0; k < receivers->probe_count; k++, probed += components) {
    const sw_hit *hit = &receivers->hits[k];
    sw_add_hit_value(problem->space, problem->locations, hit, probed,
                     &values[(hit->point - problem->model->source_count) * components]);
  }
  sw_comm_reduce(problem->mesh->comm, SW_SUM, values, (int64_t)count * components);
}
