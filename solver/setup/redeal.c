#include "solver/setup/redeal.h"

#include "kernels/mesh/partition.h"
#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"
#include "solver/accuracy/cells.h"

#include <stdlib.h>
#include <string.h>

/* Replaces the array whose pointer is at `address` by one for the cells of the other partition. */
static bool carry(const sw_mesh *from, const sw_mesh *to, void *address, size_t size,
                  sw_error *error) {
  void *values = NULL;
  memcpy(&values, address, sizeof values);
  void *carried = sw_alloc(to->cell_count, size, error);
  if (sw_comm_agree(to->comm, error))
    sw_mesh_carry(from, values, to, carried, size, error);
  memcpy(address, &carried, sizeof carried);
  free(values);
  return !sw_failed(error);
}

static sw_mesh *deal_by_level(const sw_space *space, const sw_levels *levels, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double *costs = sw_new(double, mesh->owned_count, error);
  for (sw_index cell = 0; costs && cell < mesh->owned_count; cell++)
    costs[cell] = sw_cell_cost(space, cell);
  sw_mesh *dealt = sw_comm_agree(mesh->comm, error)
                       ? sw_mesh_repartition(mesh, (sw_cell_loads){costs, levels->levels}, error)
                       : NULL;
  free(costs);
  return dealt;
}

bool sw_redeal_by_level(sw_problem **problem, sw_plan *plan, sw_error *error) {
  const sw_mesh *old = (*problem)->mesh;
  if (!plan->local || sw_comm_size(old->comm) == 1)
    return true;
  sw_mesh *mesh = deal_by_level((*problem)->space, plan->levels, error);
  if (!mesh || !carry(old, mesh, &plan->levels->levels, sizeof(uint8_t), error) ||
      !carry(old, mesh, &plan->levels->tiers, sizeof(uint8_t), error) ||
      !carry(old, mesh, &plan->bound->cell_eigenvalues, sizeof(double), error)) {
    sw_mesh_free(mesh);
    return false;
  }
  sw_problem earlier = **problem;
  sw_problem_free(*problem);
  /* Without an observer, since its warnings have been given. */
  *problem = sw_problem_on_mesh(earlier.model, mesh, NULL, error);
  if (*problem) {
    (*problem)->seconds = earlier.seconds;
    (*problem)->against_potential = earlier.against_potential;
  }
  return *problem != NULL;
}

bool sw_redeal_by_medium(sw_problem **problem, sw_error *error) {
  const sw_model *model = (*problem)->model;
  const sw_binding *binding = &(*problem)->binding;
  const sw_mesh *old = (*problem)->mesh;
  if (sw_comm_size(old->comm) == 1 ||
      !(binding->medium.phases || binding->medium.losses || binding->medium.poles))
    return true;
  sw_cell_view *views = sw_view_cells(*problem, 0, error);
  double *costs = sw_new(double, old->owned_count, error);
  for (sw_index cell = 0; views && costs && cell < old->owned_count; cell++) {
    int degree = binding->degrees[old->cells[cell].label];
    costs[cell] = views[cell].work * sw_shape_cost(old, cell, degree > 0 ? degree : model->degree);
  }
  sw_mesh *mesh = sw_comm_agree(old->comm, error)
                      ? sw_mesh_repartition(old, (sw_cell_loads){.costs = costs}, error)
                      : NULL;
  free(views);
  free(costs);
  if (!mesh)
    return false;
  sw_problem_free(*problem);
  *problem = sw_problem_bind(model, mesh, NULL, error);
  return *problem != NULL;
}
