#include "kernels/space/poles.h"

#include "kernels/space/attenuation.h"
#include "kernels/space/sample.h"

static const sw_rule *mass_rule(const sw_space *space, sw_index cell) {
  return &space->rules[space->mesh->cells[cell].shape][sw_mass_points(space, cell)];
}

/* One point stands for all if the medium does not vary. */
static int distinct_points(const sw_space *space, sw_index cell) {
  return space->medium.varies(space->medium.context, space->mesh->cells[cell].label)
             ? mass_rule(space, cell)->count
             : 1;
}

int sw_count_poles(const sw_space *space, sw_index cell, sw_error *error) {
  const sw_medium *medium = &space->medium;
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, cell);
  int most = 0;
  for (int q = 0, count = 1; q < distinct_points(space, cell) && most < count; q++) {
    sw_mapped_point point;
    sw_pole poles[SW_MAX_POLES];
    sw_cell_map_at(&map, mass_rule(space, cell)->points[q], &point);
    if (!medium->poles(medium->context, space->mesh->cells[cell].label, point.x, poles, &count,
                       error))
      return 0;
    for (int k = most; k < count; k++)
      most = poles[k].weight > 0 ? k + 1 : most;
  }
  return most;
}

int sw_branches_a_set(const sw_space *space) {
  return space->attenuation ? space->attenuation->scalars.count : 1;
}

/* Adds the point's branch, times its weight, to `sum`. */
static bool weigh_point(const sw_sampler *sampler, int set, int q, double *weight, sw_pole *sum,
                        sw_error *error) {
  const sw_space *space = sampler->space;
  const sw_rule *rule = mass_rule(space, sampler->cell);
  sw_sample sample;
  sw_pole poles[SW_MAX_POLES];
  int count = 0;
  if (!sw_sample_cell(sampler, rule->points[q], &sample, error))
    return false;
  *weight = sample.relaxing[0];
  if (space->attenuation)
    return true;
  if (!space->medium.poles(space->medium.context, space->mesh->cells[sampler->cell].label,
                           sample.at.x, poles, &count, error))
    return false;
  *weight = poles[set].weight / sample.material.rho;
  double share = rule->weights[q] * *weight;
  sum->weight += share;
  sum->branch.inertia += share * poles[set].branch.inertia;
  sum->branch.resistance += share * poles[set].branch.resistance;
  sum->branch.stiffness += share * poles[set].branch.stiffness;
  return true;
}

bool sw_cell_poles(const sw_space *space, sw_index cell, int set, sw_circuit *circuit,
                   double *weights, sw_error *error) {
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  sw_pole sum = {0};
  for (int q = 0, distinct = distinct_points(space, cell); q < mass_rule(space, cell)->count; q++)
    if (q >= distinct)
      weights[q] = weights[0];
    else if (!weigh_point(&sampler, set, q, &weights[q], &sum, error))
      return false;
  *circuit = (sw_circuit){0};
  if (sum.weight > 0)
    circuit->branches[circuit->count++] =
        (sw_branch){sum.branch.inertia / sum.weight, sum.branch.resistance / sum.weight,
                    sum.branch.stiffness / sum.weight};
  const sw_relaxation *law = space->attenuation ? &space->attenuation->scalars : NULL;
  for (int l = 0; law && l < law->count; l++)
    circuit->branches[circuit->count++] =
        (sw_branch){0, 1 / (law->weights[l] * law->rates[l]), 1 / law->weights[l]};
  return true;
}
