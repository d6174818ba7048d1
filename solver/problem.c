#include "solver/problem.h"

#include "io/mesh/load.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/memory.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static bool check_inside(const sw_problem *problem, const double (*points)[3], sw_error *error) {
  const sw_case *spec = problem->spec;
  const sw_mesh *mesh = problem->mesh;
  int count = spec->source_count + spec->receiver_count;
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
               spec->mesh.scale == 1 ? "" : "; positions count after mesh.scale");
  if (i < spec->source_count) {
    sw_error_prefix(error, "%s: source %d ", spec->sources[i].place, i + 1);
  } else {
    const sw_case_receiver *receiver = &spec->receivers[i - spec->source_count];
    sw_error_prefix(error, "%s: receiver '%s' ", receiver->place, receiver->name);
  }
  return false;
}

static bool locate_points(sw_problem *problem, sw_error *error) {
  const sw_case *spec = problem->spec;
  int count = spec->source_count + spec->receiver_count;
  if (count == 0)
    return true;
  double(*points)[3] = sw_alloc(count, sizeof *points, error);
  if (sw_comm_agree(problem->mesh->comm, error)) {
    for (int i = 0; i < spec->source_count; i++)
      memcpy(points[i], spec->sources[i].at.values, sizeof *points);
    for (int i = 0; i < spec->receiver_count; i++)
      memcpy(points[spec->source_count + i], spec->receivers[i].at, sizeof *points);
    problem->locations = sw_locate(problem->mesh, count, points[0], error);
  }
  bool located = problem->locations && check_inside(problem, (const double(*)[3])points, error);
  free(points);
  return located;
}

/* Tries the fields at one point of each cell, so that most bad formulas are found before the long
 * work rather than after it. */
static bool check_fields(const sw_problem *problem, sw_error *error) {
  const sw_case *spec = problem->spec;
  const sw_mesh *mesh = problem->mesh;
  const sw_case_field *fields[] = {&spec->initial_value, &spec->initial_rate, &spec->forcing,
                                   &spec->exact};
  for (int f = 0; f < 4; f++) {
    bool at_end = fields[f] == &spec->exact;
    if (fields[f]->zero || (at_end && spec->time.end == 0))
      continue;
    for (sw_index cell = 0; cell < mesh->owned_count && !sw_failed(error); cell++) {
      sw_cell_map map;
      sw_mapped_point point;
      double values[SW_MAX_COMPONENTS];
      sw_cell_map_init(&map, mesh, cell);
      sw_cell_map_at(&map, sw_cell_rule(problem->space, cell)->points[0], &point);
      sw_case_field_at(fields[f], mesh->dimension, problem->space->components, point.x,
                       at_end ? spec->time.end : 0, values, error);
    }
  }
  return sw_comm_agree(mesh->comm, error);
}

static bool make_space(sw_problem *problem, const sw_observer *observer, sw_error *error) {
  problem->binding = sw_case_bind(problem->spec, problem->mesh, observer, error);
  const sw_binding *binding = problem->binding;
  if (!binding || !locate_points(problem, error))
    return false;
  problem->space = sw_space_create(problem->mesh, &binding->medium, binding->degrees,
                                   binding->conditions, observer, error);
  return problem->space && check_fields(problem, error);
}

static bool make_penalties(sw_problem *problem, const sw_observer *observer, sw_error *error) {
  static const sw_penalty_method methods[] = {[SW_CASE_TRACTION] = SW_PENALTY_TRACTION,
                                              [SW_CASE_GRADIENT] = SW_PENALTY_GRADIENT,
                                              [SW_CASE_CLASSIC] = SW_PENALTY_CLASSIC};
  const sw_case_penalty *wanted = &problem->spec->penalty;
  const sw_mesh *mesh = problem->mesh;
  double *by_hand = sw_new(double, mesh->label_count, error);
  if (sw_comm_agree(mesh->comm, error)) {
    for (int32_t label = 0; label < mesh->label_count; label++)
      by_hand[label] = wanted->scale * problem->binding->eta[label];
    sw_penalty_options options = {.method = methods[wanted->method],
                                  .factor = wanted->scale * wanted->factor,
                                  .by_hand = wanted->value_count ? by_hand : NULL,
                                  .flux = wanted->flux};
    problem->penalties = sw_penalties_create(problem->space, &options, observer, error);
  }
  free(by_hand);
  return problem->penalties != NULL;
}

sw_problem *sw_problem_on_mesh(const sw_case *spec, sw_mesh *mesh, const sw_observer *observer,
                               sw_error *error) {
  if (!mesh)
    return NULL;
  sw_problem *problem = sw_new(sw_problem, 1, error);
  if (!sw_comm_agree(mesh->comm, error) || !problem) {
    free(problem);
    sw_mesh_free(mesh);
    return NULL;
  }
  problem->spec = spec;
  problem->mesh = mesh;
  double start = omp_get_wtime();
  bool made = make_space(problem, observer, error);
  problem->seconds.space = omp_get_wtime() - start;
  made = made && make_penalties(problem, observer, error);
  problem->seconds.penalty = omp_get_wtime() - start - problem->seconds.space;
  if (made)
    return problem;
  sw_problem_free(problem);
  return NULL;
}

sw_problem *sw_problem_create(const sw_case *spec, const sw_comm *comm, const sw_observer *observer,
                              sw_error *error) {
  return sw_problem_on_mesh(spec, sw_mesh_load(spec, comm, observer, error), observer, error);
}

void sw_problem_free(sw_problem *problem) {
  if (!problem)
    return;
  sw_penalties_free(problem->penalties);
  sw_space_free(problem->space);
  sw_locations_free(problem->locations);
  sw_binding_free(problem->binding);
  sw_mesh_free(problem->mesh);
  free(problem);
}
