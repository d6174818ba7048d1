#include "solver/simulation/receivers.h"

#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "solver/problem/fields.h"
#include "kernels/space/fluid_field.h"
#include "kernels/space/sample.h"

#include <stdlib.h>
#include <string.h>

static const sw_location *location_of(const sw_problem *problem, int receiver) {
  return &problem->locations->points[problem->model->source_count + receiver];
}

/* In a solid it is minus a third of the stress's trace, which in plane strain has a part across the
 * plane. An anisotropic 2D material does not tell that part, so there it is the mean of the two. */
static bool weigh_pressure(const sw_space *space, const sw_hit *hit, double share, double *weights, sw_error *error) {
  int d = space->mesh->dimension, size = space->cells[hit->cell].size;
  if (space->cells[hit->cell].fluid) {
    sw_cell_basis_at(space, hit->cell, hit->reference, weights, NULL);
    for (int k = 0; k < size; k++)
      weights[k] *= -share;
    return true;
  }
  double gradients[SW_MAX_BASIS_SIZE][3], stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_sampler sampler;
  sw_sample sample;
  sw_sampler_init(&sampler, space, hit->cell);
  if (!sw_sample_cell(&sampler, hit->reference, &sample, error))
    return false;
  const sw_material *material = &sample.material;
  sw_material_matrix(material, d, d, stiffness);
  sw_cell_basis_at(space, hit->cell, hit->reference, NULL, gradients);
  for (int column = 0; column < d * d; column++) {
    double modulus = 0;
    for (int i = 0; material->anisotropic && i < d; i++)
      modulus += stiffness[i * (d + 1) * d * d + column] / d;
    if (!material->anisotropic && column % (d + 1) == 0)
      modulus = material->trace + 2 * material->direct / 3;
    for (int k = 0; k < size; k++)
      weights[column % d * size + k] -= share * modulus * gradients[k][column / d];
  }
  return true;
}

static int weight_count(const sw_problem *problem, sw_index cell) {
  const sw_space *space = problem->space;
  return (space->cells[cell].fluid ? sw_shown_unknowns(space, cell) : space->cells[cell].size) + (problem->model->receiver_pressures ? sw_cell_unknowns(space, cell) : 0);
}

static bool fill_probe(const sw_problem *problem, const sw_hit *hit, double *weights, sw_probe *probe, sw_error *error) {
  const sw_space *space = problem->space;
  bool fluid = space->cells[hit->cell].fluid;
  int count = fluid ? sw_shown_unknowns(space, hit->cell) : space->cells[hit->cell].size;
  if (fluid)
    sw_fluid_weights(space, hit->cell, hit->reference, weights);
  else
    sw_cell_basis_at(space, hit->cell, hit->reference, weights, NULL);
  double share = sw_share_of_hit(problem, hit, false);
  for (int k = 0; k < count; k++)
    weights[k] *= share;
  *probe = (sw_probe){hit->cell, weights, problem->model->receiver_pressures ? weights + count : NULL};
  return !probe->pressure || weigh_pressure(space, hit, sw_share_of_hit(problem, hit, true), weights + count, error);
}

static bool fill_probes(sw_receivers *receivers, sw_error *error) {
  const sw_problem *problem = receivers->problem;
  sw_probe *probe = receivers->probes;
  double *weights = receivers->weights;
  for (int r = 0; r < problem->model->receiver_count; r++) {
    const sw_location *location = location_of(problem, r);
    for (int h = 0; h < location->hit_count; h++) {
      const sw_hit *hit = &problem->locations->hits[location->first_hit + h];
      if (!fill_probe(problem, hit, weights, probe++, error))
        return false;
      weights += weight_count(problem, hit->cell);
    }
  }
  return true;
}

sw_receivers *sw_receivers_create(const sw_problem *problem, sw_error *error) {
  sw_receivers *receivers = sw_new(sw_receivers, 1, error);
  if (!receivers)
    return NULL;
  receivers->problem = problem;
  int64_t count = 0;
  for (int r = 0; r < problem->model->receiver_count; r++) {
    const sw_location *location = location_of(problem, r);
    receivers->probe_count += location->hit_count;
    for (int64_t h = location->first_hit; h < location->first_hit + location->hit_count; h++)
      count += weight_count(problem, problem->locations->hits[h].cell);
  }
  receivers->probes = sw_new(sw_probe, receivers->probe_count, error);
  receivers->weights = sw_new(double, count, error);
  if (!receivers->probes || !receivers->weights || !fill_probes(receivers, error)) {
    sw_receivers_free(receivers);
    return NULL;
  }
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

void sw_receivers_collect_pressures(const sw_receivers *receivers, const double *probed, double *pressures) {
  const sw_problem *problem = receivers->problem;
  for (int r = 0; r < problem->model->receiver_count; r++) {
    pressures[r] = 0;
    for (int h = 0; h < location_of(problem, r)->hit_count; h++)
      pressures[r] += *probed++;
  }
  sw_comm_reduce(problem->mesh->comm, SW_SUM, pressures, problem->model->receiver_count);
}
