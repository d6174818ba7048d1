#include "solver/simulation/receivers.h"

#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "solver/problem/fields.h"

#include <stdlib.h>
#include <string.h>

static const sw_location *location_of(const sw_problem *problem, int receiver) {
  return &problem->locations->points[problem->model->source_count + receiver];
}

static void fill_probes(sw_receivers *receivers) {
  const sw_problem *problem = receivers->problem;
  sw_probe *probe = receivers->probes;
  double *weights = receivers->weights;
  for (int r = 0; r < problem->model->receiver_count; r++) {
    const sw_location *location = location_of(problem, r);
    for (int h = 0; h < location->hit_count; h++) {
      const sw_hit *hit = &problem->locations->hits[location->first_hit + h];
      *probe++ = (sw_probe){hit->cell, weights};
      sw_cell_basis_at(problem->space, hit->cell, hit->reference, weights, NULL);
      for (int k = 0; k < problem->space->cells[hit->cell].size; k++)
        *weights++ /= (double)location->total;
    }
  }
}

sw_receivers *sw_receivers_create(const sw_problem *problem, sw_error *error) {
  sw_receivers *receivers = sw_new(sw_receivers, 1, error);
  if (!receivers)
    return NULL;
  receivers->problem = problem;
  int64_t weight_count = 0;
  for (int r = 0; r < problem->model->receiver_count; r++) {
    const sw_location *location = location_of(problem, r);
    receivers->probe_count += location->hit_count;
    for (int64_t h = location->first_hit; h < location->first_hit + location->hit_count; h++)
      weight_count += problem->space->cells[problem->locations->hits[h].cell].size;
  }
  receivers->probes = sw_new(sw_probe, receivers->probe_count, error);
  receivers->weights = sw_new(double, weight_count, error);
  if (!receivers->probes || !receivers->weights) {
    sw_receivers_free(receivers);
    return NULL;
  }
  fill_probes(receivers);
  return receivers;
}

void sw_receivers_free(sw_receivers *receivers) {
  if (!receivers)
    return;
  free(receivers->probes);
  free(receivers->weights);
  free(receivers);
}

void sw_receivers_collect(const sw_receivers *receivers, const double *probed, double *values) {
  const sw_problem *problem = receivers->problem;
  int components = problem->space->field_components;
  int count = problem->model->receiver_count;
  for (int r = 0; r < count; r++) {
    const sw_location *location = location_of(problem, r);
    double *sum = &values[r * components];
    memset(sum, 0, (size_t)components * sizeof *sum);
    for (int h = 0; h < location->hit_count; h++, probed += components)
      sw_add_hit_value(problem->space, problem->locations, location->first_hit + h, probed, sum);
  }
  sw_comm_reduce(problem->mesh->comm, SW_SUM, values, (int64_t)count * components);
}
