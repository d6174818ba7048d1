#include "kernels/space/responses.h"

#include "kernels/physics/waves.h"
#include "kernels/space/absorbing.h"
#include "kernels/space/attenuation.h"
#include "kernels/space/poles.h"
#include "kernels/space/sample.h"
#include "kernels/space/shore.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

/* What is left of a stiffness must stay well above 0. */
static const double greatest_share = 0.85;

typedef struct {
  double least[2], most[2]; /* in bulk and shear */
  double given[2];          /* the least above 0, and the most */
  bool clipped;
} loss_range;

static bool scan_losses(const sw_sampler *sampler, sw_cell_losses *own, loss_range *range,
                        sw_error *error) {
  const sw_space *space = sampler->space;
  const sw_rule *rule = sw_cell_rule(space, sampler->cell);
  bool varies =
      space->medium.varies(space->medium.context, space->mesh->cells[sampler->cell].label);
  *range = (loss_range){{INFINITY, INFINITY}, .given = {INFINITY}};
  for (int q = 0; q < (varies ? rule->count : 1); q++) {
    double losses[2], magnitudes[2];
    sw_sample sample;
    if (!sw_given_losses(space, &sampler->map, sampler->cell, rule->points[q], losses, error))
      return false;
    for (int k = 0; k < 2; k++) {
      own->varies |= q > 0 && losses[k] != own->given[k];
      own->given[k] = losses[k];
      range->given[0] = fmin(range->given[0], losses[k] > 0 ? losses[k] : INFINITY);
      range->given[1] = fmax(range->given[1], losses[k]);
    }
    if (losses[0] != losses[1]) {
      if (!sw_sample_cell(sampler, rule->points[q], &sample, error))
        return false;
      range->clipped |=
          !sw_split_losses(space, sampler->cell, &sample.material, losses, magnitudes);
    }
    for (int k = 0; k < 2; k++) {
      own->means[k] += (varies ? rule->weights[q] : 1) * losses[k];
      range->least[k] = fmin(range->least[k], losses[k]);
      range->most[k] = fmax(range->most[k], losses[k]);
    }
  }
  return true;
}

/* Leaves the largest loss in own->most. */
static void limit_spread(sw_cell_losses *own, const loss_range *range) {
  own->active = range->given[1] > 0;
  for (int k = 0; k < 2; k++) {
    bool even = range->most[k] <= range->least[k] * (1 + 1e-12);
    double mean = own->means[k] = even ? range->most[k] : own->means[k];
    own->spreads[k] = even ? 0
                           : fmin(1, fmin(0.5 * mean / (mean - range->least[k]),
                                          0.8 * mean / (range->most[k] - mean)));
    own->most = fmax(own->most, even ? mean : 2 * mean);
  }
}

/* The space has no attenuation yet, so its samples are as the medium gives them. */
static void scan_cells(const sw_space *space, sw_attenuation *all, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double least = INFINITY, most = 0;
  int64_t clipped = 0;
#pragma omp parallel for schedule(dynamic, 256) reduction(min : least) reduction(max : most) reduction(+ : clipped)
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    sw_sampler sampler;
    loss_range range;
    sw_sampler_init(&sampler, space, cell);
    if (sw_failed(error) || !scan_losses(&sampler, &all->cells[cell], &range, error))
      continue;
    limit_spread(&all->cells[cell], &range);
    least = fmin(least, range.given[0]);
    most = fmax(most, range.given[1]);
    clipped += range.clipped && cell < mesh->owned_count;
  }
  all->losses[0] = least;
  all->losses[1] = most;
  all->clipped_count = clipped;
}

/* The rule gains a point where the cell is not affine, and what relaxes is singular. */
static void flag_cell(sw_space *space, sw_index c) {
  sw_space_cell *cell = &space->cells[c];
  sw_cell_losses *own = &space->attenuation->cells[c];
  double unrelaxed = 0;
  cell->uniform &= !own->varies;
  cell->relaxes = own->active && sw_cell_physics(space, c)->stiffness == SW_ELASTIC_STIFFNESS;
  cell->pole_sets = own->active && !cell->relaxes;
  own->most =
      fmin(sw_relaxing_share(&space->attenuation->solids, own->most, &unrelaxed), greatest_share);
  if (cell->relaxes && !cell->affine &&
      fmin(own->means[0], own->means[1]) < 0.01 * fmax(own->means[0], own->means[1]))
    cell->points = (uint8_t)(cell->degree + 2);
}

/* Collective. */
static void count_cells(const sw_space *space, sw_attenuation *all) {
  const sw_mesh *mesh = space->mesh;
  double ends[2] = {-INFINITY, 0}, unrelaxed = 0;
  for (sw_index c = 0; c < mesh->owned_count; c++) {
    const sw_cell_losses *own = &all->cells[c];
    all->solid_count += space->cells[c].relaxes;
    all->scalar_count += own->active && !space->cells[c].relaxes;
    for (int k = 0; k < 2 && sw_cell_physics(space, c)->stiffness == SW_ELASTIC_STIFFNESS; k++) {
      ends[0] = fmax(ends[0], own->varies ? 0 : -own->given[k]);
      ends[1] = fmax(ends[1], own->given[k]);
    }
  }
  sw_comm_reduce(mesh->comm, SW_MAX, ends, 2);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &all->solid_count, 3);
  all->common_share =
      ends[1] == -ends[0] ? sw_relaxing_share(&all->solids, ends[1], &unrelaxed) : 0;
}

static bool fit_laws(const sw_attenuation_choice *choice, sw_attenuation *all, sw_error *error) {
  double middle = (all->losses[0] + all->losses[1]) / 2, unrelaxed = 0;
  all->solids = sw_relaxation_fit(choice, middle, false);
  all->scalars = sw_relaxation_fit(choice, middle, true);
  for (int k = 0; k < 4; k++) {
    const sw_relaxation *law = k / 2 ? &all->solids : &all->scalars;
    double share = sw_relaxing_share(law, all->losses[k % 2], &unrelaxed);
    if (!(share > 0 && (share < greatest_share || law->sign < 0)))
      return sw_fail(error, SW_BAD_INPUT,
                     "%s: Q = %.3g is too low to be held from the frequency %g to %g. Raise it, or "
                     "narrow attenuation.band",
                     choice->place, 1 / all->losses[1], choice->band[0], choice->band[1]);
    all->misfit = fmax(all->misfit, sw_relaxation_misfit(law, choice, all->losses[k % 2]));
  }
  return true;
}

static bool find_attenuation(sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_attenuation *all = sw_new(sw_attenuation, 1, error);
  if (all && (all->cells = sw_new(sw_cell_losses, mesh->cell_count + 1, error)))
    scan_cells(space, all, error);
  space->attenuation = all;
  if (!sw_comm_agree(mesh->comm, error) || !all)
    return false;
  sw_comm_reduce(mesh->comm, SW_MIN, &all->losses[0], 1);
  sw_comm_reduce(mesh->comm, SW_MAX, &all->losses[1], 1);
  if (all->losses[1] == 0) {
    free(all->cells);
    free(all);
    space->attenuation = NULL;
    return true;
  }
  if (!fit_laws(&space->medium.attenuation, all, error))
    return false;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    flag_cell(space, cell);
  count_cells(space, all);
  return true;
}

bool sw_survey_responses(sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  if (space->medium.losses && !find_attenuation(space, error))
    return false;
  if (space->medium.poles) {
#pragma omp parallel for schedule(dynamic, 256)
    for (sw_index cell = 0; cell < mesh->cell_count; cell++)
      if (!sw_failed(error))
        space->cells[cell].pole_sets = (uint8_t)sw_count_poles(space, cell, error);
  }
  enum { POLES, SHORES, WALLS, COUNT };
  int64_t found[COUNT] = {0};
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    found[POLES] |= space->cells[cell].pole_sets > 0;
    found[SHORES] |= space->medium.phases && sw_shore_sides(space, cell);
    found[WALLS] |= space->medium.walls && sw_reactive_sides(space, cell);
  }
  sw_comm_reduce_integers(mesh->comm, SW_MAX, found, COUNT);
  space->has_poles = found[POLES];
  space->has_shores = found[SHORES];
  space->has_reactive_walls = found[WALLS];
  return sw_comm_agree(mesh->comm, error);
}
