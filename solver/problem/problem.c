#include "solver/problem/problem.h"

#include "kernels/mesh/geometry.h"
#include "kernels/space/create.h"
#include "kernels/support/memory.h"
#include "solver/problem/fluids.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static bool check_inside(const sw_problem *problem, const double (*points)[3], sw_error *error) {
  const sw_model *model = problem->model;
  const sw_mesh *mesh = problem->mesh;
  int count = model->source_count + model->receiver_count;
  int i = 0;
  while (i < count && problem->locations->points[i].total > 0)
    i++;
  if (i == count)
    return true;
  sw_error_set(error, SW_BAD_INPUT,
               "at %s is outside the mesh, which spans %s to %s. Move it into a cell%s",
               sw_point_text(points[i], mesh->dimension).text,
               sw_point_text(mesh->lower, mesh->dimension).text,
               sw_point_text(mesh->upper, mesh->dimension).text,
               model->mesh.scaled ? "; positions count after mesh.scale" : "");
  if (i < model->source_count) {
    sw_error_prefix(error, "%s: source %d ", model->sources[i].place, i + 1);
  } else {
    const sw_receiver *receiver = &model->receivers[i - model->source_count];
    sw_error_prefix(error, "%s: receiver '%s' ", receiver->place, receiver->name);
  }
  return false;
}

static bool locate_points(sw_problem *problem, sw_error *error) {
  const sw_model *model = problem->model;
  int count = model->source_count + model->receiver_count;
  if (count == 0)
    return true;
  double(*points)[3] = sw_alloc(count, sizeof *points, error);
  if (sw_comm_agree(problem->mesh->comm, error)) {
    for (int i = 0; i < model->source_count; i++)
      memcpy(points[i], model->sources[i].at, sizeof *points);
    for (int i = 0; i < model->receiver_count; i++)
      memcpy(points[model->source_count + i], model->receivers[i].at, sizeof *points);
    problem->locations = sw_locate(problem->mesh, count, points[0], error);
  }
  bool located = problem->locations && check_inside(problem, (const double(*)[3])points, error);
  free(points);
  return located;
}

static bool meet_open_sides(sw_problem *problem, sw_error *error) {
  const sw_open_layer *layer = &problem->mesh->layer;
  sw_binding *binding = &problem->binding;
  if (layer->cell_count == 0)
    return sw_find_open_sides(problem->model, problem->mesh, binding, &problem->open, error);
  /* The profile of a stretched layer of products has its own absorbing end. */
  binding->conditions[layer->back_label] = layer->kind == SW_MATCHED_LAYER ? SW_DIRICHLET
                                           : layer->simplices              ? SW_ABSORBING
                                                                           : SW_NEUMANN;
  return true;
}

static bool count_fluid_hits(sw_problem *problem, sw_error *error) {
  int count = problem->model->source_count + problem->model->receiver_count;
  if (!problem->phases)
    return !sw_failed(error);
  free(problem->fluid_hits);
  problem->fluid_hits = sw_new(int64_t, count + 1, error);
  if (!sw_comm_agree(problem->mesh->comm, error))
    return false;
  for (int point = 0; point < count; point++) {
    const sw_location *location = &problem->locations->points[point];
    for (int h = 0; h < location->hit_count; h++)
      problem->fluid_hits[point] +=
          problem->phases->fluid[problem->locations->hits[location->first_hit + h].cell];
  }
  sw_comm_reduce_integers(problem->mesh->comm, SW_SUM, problem->fluid_hits, count);
  return true;
}

static bool find_fluids(sw_problem *problem, sw_error *error) {
  problem->binding.medium.phases = problem->phases = sw_find_fluids(
      problem->model, problem->mesh, &problem->binding, &problem->against_potential, error);
  return count_fluid_hits(problem, error);
}

bool sw_problem_relocate(sw_problem *problem, sw_error *error) {
  sw_locations_free(problem->locations);
  problem->locations = NULL;
  return locate_points(problem, error) && count_fluid_hits(problem, error);
}

double sw_share_of_hit(const sw_problem *problem, const sw_hit *hit, bool fluid_first) {
  int64_t in_fluid = problem->phases ? problem->fluid_hits[hit->point] : 0;
  const int64_t counts[2] = {problem->locations->points[hit->point].total - in_fluid, in_fluid};
  bool phase = counts[fluid_first] > 0 ? fluid_first : !fluid_first;
  return problem->space->cells[hit->cell].fluid == phase ? 1 / (double)counts[phase] : 0;
}

/* Tries the fields at one point of each cell, so that most bad formulas are found before the long
 * work rather than after it. */
static bool check_fields(const sw_problem *problem, sw_error *error) {
  const sw_model *model = problem->model;
  const sw_mesh *mesh = problem->mesh;
  const sw_binding *binding = &problem->binding;
  const sw_data *fields[] = {binding->initial_value, binding->initial_rate, binding->forcing,
                             binding->exact};
  for (int f = 0; f < 4; f++) {
    bool at_end = f == 3;
    if (!fields[f] || (at_end && model->time.end == 0))
      continue;
    for (sw_index cell = 0; cell < sw_inner_count(mesh) && !sw_failed(error); cell++) {
      sw_cell_map map;
      sw_mapped_point point;
      double values[SW_MAX_COMPONENTS];
      sw_cell_map_init(&map, mesh, cell);
      sw_cell_map_at(&map, sw_cell_rule(problem->space, cell)->points[0], &point);
      fields[f]->at(fields[f]->context, point.x, at_end ? model->time.end : 0, values, error);
    }
  }
  return sw_comm_agree(mesh->comm, error);
}

static bool make_space(sw_problem *problem, const sw_observer *observer, sw_error *error) {
  sw_binding *binding = &problem->binding;
  for (int32_t label = 0; label < problem->mesh->label_count; label++)
    if (binding->degrees[label] == 0)
      binding->degrees[label] = problem->model->degree;
  if (!problem->model->projected)
    binding->medium.spacing = NULL;
  problem->space = sw_space_create(problem->mesh, &binding->medium, binding->degrees,
                                   binding->conditions, observer, error);
  return problem->space && check_fields(problem, error);
}

static bool make_penalties(sw_problem *problem, const sw_observer *observer, sw_error *error) {
  const sw_penalty_choice *wanted = &problem->model->penalty;
  const sw_mesh *mesh = problem->mesh;
  double *by_hand = sw_new(double, mesh->label_count, error);
  if (sw_comm_agree(mesh->comm, error)) {
    for (int32_t label = 0; problem->binding.eta && label < mesh->label_count; label++)
      by_hand[label] = wanted->scale * problem->binding.eta[label];
    sw_penalty_options options = {.method = wanted->method,
                                  .factor = wanted->scale * wanted->factor,
                                  .by_hand =
                                      wanted->by_hand && problem->binding.eta ? by_hand : NULL,
                                  .flux = wanted->flux,
                                  .search = wanted->search};
    problem->penalties = sw_penalties_create(problem->space, &options, observer, error);
  }
  free(by_hand);
  return problem->penalties != NULL;
}

sw_problem *sw_problem_bind(const sw_model *model, sw_mesh *mesh, const sw_observer *observer,
                            sw_error *error) {
  if (!mesh)
    return NULL;
  sw_problem *problem = sw_new(sw_problem, 1, error);
  if (!sw_comm_agree(mesh->comm, error) || !problem) {
    free(problem);
    sw_mesh_free(mesh);
    return NULL;
  }
  problem->model = model;
  problem->mesh = mesh;
  double start = omp_get_wtime();
  problem->pool = sw_pool_create(error);
  if (sw_comm_agree(mesh->comm, error) &&
      model->bind(model->context, mesh, observer, problem->pool, &problem->binding, error) &&
      meet_open_sides(problem, error) && locate_points(problem, error) &&
      find_fluids(problem, error)) {
    problem->seconds.space = omp_get_wtime() - start;
    return problem;
  }
  sw_problem_free(problem);
  return NULL;
}

bool sw_problem_discretise(sw_problem *problem, const sw_observer *observer, sw_error *error) {
  double start = omp_get_wtime();
  bool made = make_space(problem, observer, error);
  double middle = omp_get_wtime();
  made = made && make_penalties(problem, observer, error);
  problem->seconds.space += middle - start;
  problem->seconds.penalty = omp_get_wtime() - middle;
  return made;
}

sw_problem *sw_problem_on_mesh(const sw_model *model, sw_mesh *mesh, const sw_observer *observer,
                               sw_error *error) {
  sw_problem *problem = sw_problem_bind(model, mesh, observer, error);
  if (problem && sw_problem_discretise(problem, observer, error))
    return problem;
  sw_problem_free(problem);
  return NULL;
}

sw_problem *sw_problem_create(const sw_model *model, const sw_comm *comm,
                              const sw_observer *observer, sw_error *error) {
  return sw_problem_on_mesh(model, model->make_mesh(model->context, comm, observer, error),
                            observer, error);
}

void sw_problem_free(sw_problem *problem) {
  if (!problem)
    return;
  sw_penalties_free(problem->penalties);
  sw_space_free(problem->space);
  sw_phases_free(problem->phases);
  sw_locations_free(problem->locations);
  free(problem->fluid_hits);
  sw_pool_free(problem->pool);
  sw_mesh_free(problem->mesh);
  free(problem);
}
