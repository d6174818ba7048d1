#include "estimators/kappas.h"

#include "estimators/extreme.h"
#include "estimators/local/jobs.h"
#include "estimators/local/kappa.h"
#include "estimators/local/lines.h"
#include "kernels/mesh/halo.h"
#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

enum { DEAR_UNKNOWNS = 120, MOST_TRIES = 8 };

typedef struct {
  const sw_space *space;
  const sw_penalty *penalty;
  bool traction;
  sw_hash *hashes;
  double ratio; /* of κ to its guess, in the limiting cell */
  double
      *rooms; /* [owned_count], or null: how many times its κ a cell may take, at no cost in step */
} kappa_problem;

bool sw_cell_is_dear(const sw_space *space, sw_index cell) {
  return sw_cell_unknowns(space, cell) >= DEAR_UNKNOWNS && sw_cell_has_lines(space, cell);
}

static void hash_kappa(void *context, sw_index cell, sw_hash *hash) {
  const kappa_problem *problem = context;
  *hash = problem->hashes[cell];
  if (problem->rooms)
    sw_hash_number(hash, problem->rooms[cell]);
}

static bool guess_eigenvalue(void *context, sw_workspace *work, sw_index cell, double *eigenvalue,
                             sw_error *error) {
  (void)context;
  sw_corner_guess guess = {0};
  bool ok = !sw_cell_is_dear(work->tables->space, cell) ||
            sw_guess_by_corners(work->tables->space, cell, &guess, error);
  *eigenvalue = guess.eigenvalue;
  return ok;
}

/* Raises the estimate until it is proven. A material that defies the guess is solved for. */
static bool prove(sw_workspace *work, sw_index cell, double *kappa, sw_error *error) {
  if (!sw_assemble_pencil(work, cell, true, NULL, error))
    return false;
  for (int tries = 0; tries < MOST_TRIES / 2; tries++, *kappa *= 1.04 + 0.05 * tries)
    if (sw_pencil_below(work, SW_QUICK_SLACK * *kappa))
      return true;
  return sw_solve_pencil(work, cell, kappa, error);
}

static bool solve_kappa(void *context, sw_workspace *work, sw_index cell, double *kappa,
                        sw_error *error) {
  /* A cell that has the room takes this much more, against a retry. */
  const double caution = 1.08;
  const kappa_problem *problem = context;
  if (!problem->penalty->quick || !sw_cell_is_dear(problem->space, cell))
    return sw_cell_kappa(work, cell, problem->traction, problem->penalty->face_nu, kappa, error);
  sw_corner_guess guess;
  if (!sw_guess_by_corners(problem->space, cell, &guess, error))
    return false;
  double estimate = problem->ratio * guess.kappa, bound = 0;
  double room = problem->rooms[cell];
  double degree = problem->space->cells[cell].degree;
  if (!sw_bound_by_lines(work, cell, guess.kappa * (degree + 2) / degree,
                         SW_QUICK_SLACK * room * estimate, &bound, error))
    return false;
  *kappa = bound > 0 ? bound / SW_QUICK_SLACK : estimate * fmin(room, caution);
  return bound > 0 || prove(work, cell, kappa, error);
}

/* In operations, with the cell's bound on the step. */
static bool cost_kappa(void *context, sw_workspace *work, sw_index cell, double *cost,
                       sw_error *error) {
  (void)context, (void)error;
  const sw_space *space = work->tables->space;
  *cost = sw_cell_is_dear(space, cell) ? 5 * pow(sw_cell_unknowns(space, cell), 3) : 1;
  return true;
}

/* To 2%, by a walk from the guess. */
static bool find_ratio(sw_workspace *work, sw_index cell, double *ratio, sw_error *error) {
  const double stride = 1.04;
  sw_corner_guess guess;
  if (!sw_guess_by_corners(work->tables->space, cell, &guess, error) ||
      !sw_assemble_pencil(work, cell, true, NULL, error))
    return false;
  bool below = sw_pencil_below(work, 0.98 * guess.kappa);
  double factor = below ? 1 / stride : stride;
  *ratio = 0.98;
  for (int tries = 0;
       tries < MOST_TRIES && sw_pencil_below(work, *ratio * factor * guess.kappa) == below; tries++)
    *ratio *= factor;
  *ratio *= sqrt(factor);
  return true;
}

/* A cell's penalty is on its neighbours' faces too. Few values, so that like cells stay alike. */
static double room_of(const sw_space *space, const double *eigenvalues, double top, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  const double stride = 1.06, doubt = 1.1;
  double near = eigenvalues[cell];
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    if (other != SW_NONE && eigenvalues[other] > near)
      near = eigenvalues[other];
  }
  double room = eigenvalues[cell] > 0 ? top / (doubt * sqrt(near * eigenvalues[cell])) : 1;
  return pow(stride, fmax(0, floor(log(fmin(room, 2)) / log(stride))));
}

/* Collective. From the guesses of all cells' eigenvalues. */
static bool study_limiting_cell(kappa_problem *problem, const sw_basis_tables *tables,
                                const double *eigenvalues, sw_error *error) {
  const sw_mesh *mesh = problem->space->mesh;
  sw_extreme top = sw_extreme_none();
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    sw_extreme_offer(&top, mesh, cell, eigenvalues[cell]);
  sw_extreme_agree(&top, mesh->comm);
  problem->ratio = top.value > 0 ? 0 : 1;
  problem->rooms = sw_new(double, mesh->owned_count + 1, error);
  sw_workspace work = sw_workspace_for(tables, error);
  for (sw_index cell = 0; problem->rooms && cell < mesh->owned_count; cell++) {
    problem->rooms[cell] = room_of(problem->space, eigenvalues, top.value, cell);
    if (top.value > 0 && mesh->cells[cell].global == top.global)
      find_ratio(&work, cell, &problem->ratio, error);
  }
  sw_workspace_clear(&work);
  sw_comm_reduce(mesh->comm, SW_MAX, &problem->ratio, 1);
  return sw_comm_agree(mesh->comm, error);
}

/* Collective. It groups the jobs anew. `scratch` has room for all cells. */
static bool prepare_quick(kappa_problem *problem, sw_jobs *jobs, double *scratch, sw_error *error) {
  static const sw_job_kind kind = {"penalties: corners", hash_kappa, guess_eigenvalue, NULL};
  sw_jobs guesses = *jobs;
  guesses.kind = &kind;
  if (!sw_jobs_solve(&guesses, scratch, error) ||
      !sw_halo_fill(problem->space->mesh, scratch, sizeof *scratch, error) ||
      !study_limiting_cell(problem, jobs->tables, scratch, error))
    return false;
  sw_jobs_clear(jobs);
  return sw_jobs_group(jobs, error);
}

/* It must not depend on the run's length, which may change when the run is resumed. */
static bool choose_search(const sw_jobs *jobs, sw_penalty_search search, bool *quick,
                          sw_error *error) {
  const double unnoticed = 1e10, most_steps = 300;
  const sw_space *space = jobs->tables->space;
  int64_t dear = false;
  for (sw_index cell = 0; search != SW_FULL_SEARCH && !dear && cell < space->mesh->owned_count;
       cell++)
    dear = sw_cell_is_dear(space, cell);
  sw_comm_reduce_integers(space->mesh->comm, SW_MAX, &dear, 1);
  double work = INFINITY;
  if (dear && search == SW_AUTO_SEARCH && !sw_jobs_work(jobs, &work, error))
    return false;
  *quick = dear && work > fmax(unnoticed, most_steps * SW_FLOPS_A_COST * sw_step_cost(space));
  return true;
}

bool sw_find_kappas(const sw_space *space, bool traction, sw_penalty_search search,
                    sw_penalty *penalty, const sw_observer *observer, sw_error *error) {
  static const sw_job_kind kind = {"penalties", hash_kappa, solve_kappa, cost_kappa};
  kappa_problem problem = {.space = space, .penalty = penalty, .traction = traction};
  sw_basis_tables tables;
  sw_basis_tables_init(&tables, space, error);
  sw_jobs jobs = {.kind = &kind,
                  .context = &problem,
                  .tables = &tables,
                  .observer = observer,
                  .count = space->mesh->owned_count};
  problem.hashes = sw_cell_hashes(space, penalty->face_nu, error);
  bool ok = problem.hashes && sw_jobs_group(&jobs, error) &&
            choose_search(&jobs, search, &penalty->quick, error) &&
            (!penalty->quick || prepare_quick(&problem, &jobs, penalty->eta, error)) &&
            sw_jobs_solve(&jobs, penalty->eta, error);
  free(problem.hashes);
  free(problem.rooms);
  sw_jobs_clear(&jobs);
  sw_basis_tables_clear(&tables);
  return ok;
}
