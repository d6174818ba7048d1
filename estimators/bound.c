#include "estimators/bound.h"

#include "estimators/extreme.h"
#include "estimators/local/screens.h"
#include "estimators/shores.h"
#include "kernels/mesh/halo.h"
#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* The search for the largest patch. Each stage is collective, and works on the open patches. */
typedef struct {
  sw_screens screens;
  sw_basis_tables tables;
  const sw_observer *observer;
  double allowance; /* what is left of it; negative once a stage was refused */
  sw_bound_use use; /* all zeros if there is no run to think of */
  sw_index open_count;
  sw_index *open;  /* [patches->count] */
  double *results; /* [patches->count], by place in `open` */
  sw_extreme largest;
} search;

static sw_jobs jobs_of(search *s, const sw_job_kind *kind, sw_index count) {
  return (sw_jobs){.kind = kind,
                   .context = &s->screens,
                   .tables = &s->tables,
                   .observer = s->observer,
                   .count = count};
}

/* False after a failure, or if the stage is too much work. */
static bool run_stage(search *s, const sw_job_kind *kind, sw_error *error) {
  sw_jobs jobs = jobs_of(s, kind, s->open_count);
  jobs.items = s->open;
  double work = 0;
  bool ok = sw_jobs_group(&jobs, error) && sw_jobs_work(&jobs, &work, error);
  s->allowance -= work;
  ok = ok && s->allowance >= 0 && sw_jobs_solve(&jobs, s->results, error);
  sw_jobs_clear(&jobs);
  return ok;
}

static bool solve_open_patches(search *s, sw_error *error) {
  if (!run_stage(s, &sw_patch_jobs, error))
    return false;
  const sw_patches *patches = s->screens.patches;
  const sw_mesh *mesh = s->screens.space->mesh;
  for (sw_index k = 0; k < s->open_count; k++) {
    sw_index first = patches->members[patches->first_member[s->open[k]]];
    if (s->results[k] > s->screens.threshold &&
        sw_extreme_offer(&s->largest, mesh, first, s->results[k]))
      sw_patch_vertex(patches, mesh, s->open[k], s->largest.place);
  }
  sw_extreme_agree(&s->largest, mesh->comm);
  s->screens.threshold = fmax(s->largest.value, 0);
  return true;
}

static bool holds_cell(const search *s, sw_index patch, int64_t global) {
  const sw_patches *patches = s->screens.patches;
  for (int64_t k = patches->first_member[patch]; k < patches->first_member[patch + 1]; k++)
    if (s->screens.space->mesh->cells[patches->members[k]].global == global)
      return true;
  return false;
}

/* The patches of the worst cell set a threshold, which the screens then clear most others of. */
static bool search_patches(search *s, int64_t worst_cell, sw_error *error) {
  sw_index count = s->screens.patches->count;
  for (sw_index patch = 0; patch < count; patch++)
    if (holds_cell(s, patch, worst_cell))
      s->open[s->open_count++] = patch;
  if (!solve_open_patches(s, error))
    return false;

  s->open_count = 0;
  for (sw_index patch = 0; patch < count; patch++)
    if (sw_patch_screen(&s->screens, patch) > s->screens.threshold &&
        !holds_cell(s, patch, worst_cell))
      s->open[s->open_count++] = patch;
  if (!run_stage(s, &sw_corner_jobs, error))
    return false;

  sw_index tested = s->open_count;
  s->open_count = 0;
  for (sw_index k = 0; k < tested; k++)
    if (s->results[k] > 0)
      s->open[s->open_count++] = s->open[k];
  return solve_open_patches(s, error);
}

/* A few seconds' work, or on large meshes about as much as the cells' bounds and penalties take. */
static double usual_allowance(const sw_basis_tables *tables) {
  const sw_mesh *mesh = tables->space->mesh;
  int64_t thousands = 0; /* integers add up alike in any order */
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    thousands += (int64_t)(sw_cell_bound_cost(tables, cell) / 1e3);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &thousands, 1);
  return fmax(2e11, 3e3 * (double)thousands);
}

/* On unstructured tetrahedra the patches lengthen the step by about this share, which is therefore
 * what they may cost of a long run. Any run may spend a few steps, or a fraction of a second. */
static double run_allowance(const search *s, double cell_bound) {
  const double unnoticed = 1e10, share = 0.15, few_steps = 300;
  const sw_space *space = s->screens.space;
  double steps = s->use.steps > 0 ? s->use.steps : s->use.duration / sw_leapfrog_limit(cell_bound);
  if (steps == 0 || (s->use.wanted > 0 && s->use.wanted <= SW_CONGRUENCE_MARGIN * cell_bound))
    return INFINITY;
  double step = SW_FLOPS_A_COST * sw_step_cost(space);
  return s->use.thrifty ? share * steps * step
                        : fmax(unnoticed, fmax(share * steps, few_steps) * step);
}

/* Leaves `largest` as it is unless the search comes to its end. */
static bool try_patches(search *s, sw_extreme *largest, sw_error *error) {
  const sw_mesh *mesh = s->screens.space->mesh;
  if (s->allowance < 0)
    s->allowance = fmin(usual_allowance(&s->tables), run_allowance(s, largest->value));
  sw_patches *patches = sw_patches_create(mesh, error);
  if (!patches)
    return false;
  s->screens.patches = patches;
  s->open = sw_new(sw_index, patches->count + 1, error);
  s->results = sw_new(double, patches->count + 1, error);
  s->largest = sw_extreme_none();
  bool found = sw_comm_agree(mesh->comm, error) && search_patches(s, largest->global, error);
  if (found && s->largest.value > 0)
    *largest = s->largest;
  free(s->open);
  free(s->results);
  sw_patches_free(patches);
  return found;
}

static sw_extreme largest_cell(const sw_mesh *mesh, const double *cell_bounds) {
  sw_extreme largest = sw_extreme_none();
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    sw_extreme_offer(&largest, mesh, cell, cell_bounds[cell]);
  sw_extreme_agree(&largest, mesh->comm);
  return largest;
}

static bool fill(sw_bound *bound, search *s, sw_error *error) {
  const sw_mesh *mesh = s->screens.space->mesh;
  double *cell_bounds = bound->cell_eigenvalues;
  sw_jobs jobs = jobs_of(s, &sw_cell_jobs, mesh->owned_count);
  bool ok = sw_jobs_group(&jobs, error) && sw_jobs_solve(&jobs, cell_bounds, error) &&
            sw_halo_fill(mesh, cell_bounds, sizeof(double), error);
  sw_jobs_clear(&jobs);
  if (!ok)
    return false;
  s->screens.cell_bounds = cell_bounds;

  sw_extreme largest = largest_cell(mesh, cell_bounds);
  if (!(largest.value > 0))
    return sw_fail(error, SW_BAD_INPUT,
                   "the stiffness is zero everywhere, so no wave can travel: check the materials");
  sw_extreme by_cells = largest;
  bound->patchwise = try_patches(s, &largest, error);
  if (s->screens.space->has_shores && !sw_failed(error)) {
    if (!sw_bound_shores(s->screens.space, cell_bounds, &largest.value, error) ||
        !sw_halo_fill(mesh, cell_bounds, sizeof(double), error))
      return false;
    by_cells = largest_cell(mesh, cell_bounds);
    largest = bound->patchwise ? largest : by_cells;
  }
  bound->eigenvalue = SW_CONGRUENCE_MARGIN * largest.value;
  const sw_extreme *best = by_cells.value < largest.value ? &by_cells : &largest;
  bound->best = SW_CONGRUENCE_MARGIN * best->value;
  bound->tag = best->tag;
  bound->label = best->label;
  memcpy(bound->place, best->place, sizeof bound->place);
  return !sw_failed(error);
}

static sw_bound *find_bound(const sw_space *space, const sw_penalty *penalty, double allowance,
                            sw_bound_use use, const sw_observer *observer, sw_error *error) {
  search s = {.screens = {.space = space, .penalty = penalty},
              .observer = observer,
              .allowance = allowance,
              .use = use};
  sw_bound *bound = sw_new(sw_bound, 1, error);
  if (bound)
    bound->cell_eigenvalues = sw_new(double, space->mesh->cell_count + 1, error);
  sw_basis_tables_init(&s.tables, space, error);
  sw_hash *hashes = sw_cell_hashes(space, penalty->face_nu, error);
  s.screens.hashes = hashes;
  if (!bound || !hashes || !fill(bound, &s, error)) {
    sw_bound_free(bound);
    bound = NULL;
  }
  free(hashes);
  sw_basis_tables_clear(&s.tables);
  return bound;
}

sw_bound *sw_bound_within(const sw_space *space, const sw_penalty *penalty, double allowance,
                          const sw_observer *observer, sw_error *error) {
  return find_bound(space, penalty, allowance, (sw_bound_use){0}, observer, error);
}

sw_bound *sw_bound_for(const sw_space *space, const sw_penalty *penalty, sw_bound_use use,
                       const sw_observer *observer, sw_error *error) {
  return find_bound(space, penalty, -1, use, observer, error);
}

sw_bound *sw_bound_create(const sw_space *space, const sw_penalty *penalty,
                          const sw_observer *observer, sw_error *error) {
  return sw_bound_within(space, penalty, -1, observer, error);
}

void sw_bound_free(sw_bound *bound) {
  if (!bound)
    return;
  free(bound->cell_eigenvalues);
  free(bound);
}
