#include "solver/setup/summary.h"

#include "io/case/case.h"
#include "io/output/summary.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/machine.h"
#include "kernels/support/memory.h"
#include "solver/problem/places.h"
#include "solver/setup/media_summary.h"

#include <omp.h>
#include <stdlib.h>

static void set_number(json_t *object, const char *key, double value) {
  json_object_set_new(object, key, sw_json_number(value));
}

static json_t *region_name(const sw_mesh *mesh, int group) {
  const char *name = mesh->groups[group].name;
  return sw_json_text(name ? name : sw_region_name(mesh, group).text);
}

json_t *sw_place_json(const sw_mesh *mesh, const double x[3], int64_t tag, int32_t label) {
  int region = sw_label_region(mesh, label);
  return json_pack("{so sI so* so}", "at", sw_json_numbers(x, mesh->dimension), "cell",
                   (json_int_t)tag, "region", region == SW_NONE ? NULL : region_name(mesh, region),
                   "place", sw_json_text(sw_describe_place(mesh, x, tag, label).text));
}

typedef struct {
  double cells, measure;
} extent;

/* By group, and last the whole mesh. */
static extent *measure_groups(const sw_mesh *mesh, sw_error *error) {
  extent *extents = sw_new(extent, mesh->group_count + 1, error);
  if (!sw_comm_agree(mesh->comm, error)) {
    free(extents);
    return NULL;
  }
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
    const sw_label *label = &mesh->labels[mesh->cells[cell].label];
    double measure = sw_cell_measure(mesh, cell);
    for (int i = 0; i <= label->count; i++) {
      extent *group = &extents[i < label->count ? label->groups[i] : mesh->group_count];
      group->cells++;
      group->measure += measure;
    }
  }
  sw_comm_reduce(mesh->comm, SW_SUM, (double *)extents, 2 * (mesh->group_count + 1));
  return extents;
}

static json_t *regions_json(const sw_mesh *mesh, const extent *extents) {
  json_t *regions = json_object();
  for (int group = 0; group < mesh->group_count; group++) {
    if (!sw_is_region(mesh, group) || extents[group].cells == 0)
      continue;
    json_t *name = region_name(mesh, group);
    json_object_set_new(regions, json_string_value(name),
                        json_pack("{sI so}", "cells", (json_int_t)extents[group].cells, "measure",
                                  sw_json_number(extents[group].measure)));
    json_decref(name);
  }
  return regions;
}

static json_t *shapes_json(const sw_mesh *mesh) {
  int64_t counts[SW_SHAPE_COUNT];
  sw_count_shapes(mesh, counts);
  json_t *shapes = json_object();
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    if (counts[shape])
      json_object_set_new(shapes, sw_shapes[shape].name, json_integer(counts[shape]));
  return shapes;
}

static void add_space(const sw_problem *problem, const extent *extents, json_t *summary) {
  const sw_mesh *mesh = problem->mesh;
  int64_t degrees[2] = {-SW_MAX_DEGREE, 1}; /* the least, negated, and the highest */
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
    int degree = problem->space->cells[cell].degree;
    degrees[0] = -degree > degrees[0] ? -degree : degrees[0];
    degrees[1] = degree > degrees[1] ? degree : degrees[1];
  }
  sw_comm_reduce_integers(mesh->comm, SW_MAX, degrees, 2);
  json_object_update_new(
      summary, json_pack("{si ss si sI so sI si si si si ss so so sI}", "format", SW_SUMMARY_FORMAT,
                         "physics", problem->model->physics->name, "dimension", mesh->dimension,
                         "cells", (json_int_t)sw_global_inner_count(mesh), "measure",
                         sw_json_number(extents[mesh->group_count].measure), "dofs",
                         (json_int_t)problem->space->global_unknowns, "ranks",
                         sw_comm_size(mesh->comm), "threads", omp_get_max_threads(), "degree",
                         (int)degrees[1], "lowest_degree", (int)-degrees[0], "precision",
                         problem->model->precision == SW_SINGLE ? "single" : "double", "shapes",
                         shapes_json(mesh), "regions", regions_json(mesh, extents),
                         "unlisted_faces", (json_int_t)problem->binding.unlisted_faces));
}

static json_t *penalty_json(const sw_problem *problem, const sw_plan *plan) {
  const sw_penalty_choice *wanted = &problem->model->penalty;
  const sw_penalties *found = problem->penalties;
  bool by_hand = problem->binding.all_eta_by_hand;
  json_t *penalty =
      json_pack("{ss ss}", "method", by_hand ? "hand" : sw_case_penalty_names[wanted->method],
                "flux", sw_case_flux_names[wanted->flux]);
  if (!by_hand)
    set_number(penalty, "factor", wanted->factor);
  if (wanted->scale != 1)
    set_number(penalty, "scale", wanted->scale);
  json_object_set_new(penalty, "search", json_string(sw_case_search_names[found->penalty.quick]));
  set_number(penalty, "min", found->min);
  set_number(penalty, "max", found->max);
  set_number(penalty, "margin", found->margin);
  json_object_set_new(penalty, "guaranteed", json_boolean(sw_margin_proven(found->margin)));
  if (plan->growth > 0)
    set_number(penalty, "growth", plan->growth);
  return penalty;
}

static json_t *levels_json(const sw_model *model, const sw_plan *plan) {
  const sw_levels *levels = plan->levels;
  json_t *cells = json_array();
  for (int level = 0; levels->count > 1 && level < levels->count; level++)
    json_array_append_new(cells, json_integer(levels->cells[level]));
  return json_pack("{sb sb so so}", "asked", model->time.local, "used", plan->local, "gain",
                   sw_json_number(levels->gain), "cells_by_level", cells);
}

static json_t *time_step_json(const sw_problem *problem, const sw_plan *plan) {
  static const char *const methods[] = {
      [SW_STEP_AUTO] = "auto", [SW_STEP_SHARP] = "sharp", [SW_STEP_GIVEN] = "hand"};
  const sw_bound *bound = plan->bound;
  json_t *step = json_pack("{ss ss}", "method", methods[problem->model->time.method], "scheme",
                           plan->scheme->name);
  set_number(step, "bound", plan->limit);
  set_number(step, "proven", plan->proven);
  json_object_set_new(step, "patchwise", json_boolean(bound->patchwise));
  json_object_set_new(
      step, "proven_by",
      json_string(bound->patchwise && bound->best == bound->eigenvalue ? "patches" : "cells"));
  if (plan->exact > 0)
    set_number(step, "exact", plan->exact);
  json_object_set_new(step, "dispersion_removed", json_boolean(plan->removes_dispersion));
  set_number(step, "used", plan->step);
  if (plan->steps)
    json_object_set_new(step, "steps", json_integer(plan->steps));
  json_object_set_new(step, "guaranteed", json_boolean(sw_step_guaranteed(problem->model, plan)));
  json_object_set_new(step, "local", levels_json(problem->model, plan));
  json_object_set_new(step, "limited_by",
                      sw_place_json(problem->mesh, bound->place, bound->tag, bound->label));
  return step;
}

static json_t *resolution_json(const sw_resolution *found, int dimension) {
  json_t *resolution = json_object();
  set_number(resolution, "resolved_frequency", found->resolved_frequency);
  if (found->band.highest > 0) {
    set_number(resolution, "dominant_frequency", found->band.dominant);
    set_number(resolution, "highest_frequency", found->band.highest);
    set_number(resolution, "points_per_wavelength", found->points_per_wavelength);
    json_object_set_new(resolution, "at", sw_json_numbers(found->place, dimension));
    set_number(resolution, "time_dispersion", found->time_dispersion);
    set_number(resolution, "phase_error", found->phase_error);
  }
  return resolution;
}

static json_t *chosen_json(const sw_model *model, const sw_plan *plan) {
  json_t *cells = json_array();
  for (int axis = 0; axis < model->mesh.dimension; axis++)
    json_array_append_new(cells, json_integer(model->mesh.blocks[axis]));
  const struct {
    sw_opening opening;
    const char *key;
    json_t *value;
  } all[] = {
      {SW_OPEN_DEGREE, "degree", json_integer(model->degree)},
      {SW_OPEN_CELLS, "cells", cells},
      {SW_OPEN_PRECISION, "precision",
       json_string(model->precision == SW_SINGLE ? "single" : "double")},
      {SW_OPEN_SCHEME, "scheme", json_string(plan->scheme->name)},
      {SW_OPEN_METHOD, "step", json_string(model->time.method == SW_STEP_SHARP ? "sharp" : "auto")},
      {SW_OPEN_LOCAL, "local", json_boolean(model->time.local)},
      {SW_OPEN_DISPERSION, "remove_dispersion", json_boolean(plan->removes_dispersion)}};
  json_t *chosen = json_object();
  for (size_t k = 0; k < sizeof all / sizeof *all; k++)
    if (model->chosen & all[k].opening)
      json_object_set_new(chosen, all[k].key, all[k].value);
    else
      json_decref(all[k].value);
  return chosen;
}

static json_t *accuracy_json(const sw_setup *setup) {
  const sw_model *model = setup->problem->model;
  const sw_prediction *found = &setup->prediction;
  const sw_forecast *forecast = &found->forecast;
  json_t *accuracy =
      json_pack("{sf s{sf sf sf sf sf} sf si}", "predicted", sw_whole_error(forecast), "causes",
                "cells", forecast->cells, "near_source", forecast->near_source, "material",
                forecast->material, "step", forecast->step, "rounding", forecast->rounding,
                "periods_travelled", found->travel, "receivers_too_near", found->too_near);
  if (found->cell_size > 0)
    set_number(accuracy, "cell_size", found->cell_size);
  if (model->accuracy > 0)
    json_object_update_new(accuracy, json_pack("{sf so}", "asked", model->accuracy, "chosen",
                                               chosen_json(model, setup->plan)));
  return accuracy;
}

bool sw_summarise_setup(const sw_setup *setup, json_t *summary, sw_error *error) {
  const sw_problem *problem = setup->problem;
  extent *extents = measure_groups(problem->mesh, error);
  if (!extents)
    return false;
  add_space(problem, extents, summary);
  free(extents);
  json_object_update_new(summary, json_pack("{ss sI sI}", "sampling",
                                            sw_case_sampling_names[problem->model->projected],
                                            "projected_cells", (json_int_t)setup->media.projected,
                                            "limited_cells", (json_int_t)setup->media.limited));
  json_object_set_new(summary, "source_count", json_integer(problem->model->source_count));
  sw_summarise_media(setup, summary);
  json_object_set_new(summary, "penalty", penalty_json(problem, setup->plan));
  json_object_set_new(summary, "time_step", time_step_json(problem, setup->plan));
  sw_summary_complete(summary);
  json_t *resolution = resolution_json(&setup->resolution, problem->mesh->dimension);
  json_object_set_new(summary, "resolution", resolution);
  if (setup->prediction.known)
    json_object_set_new(summary, "accuracy", accuracy_json(setup));
  json_object_set(summary, "warnings", setup->warnings);
  json_object_set(summary, "suggestions", setup->suggestions);
  json_object_set_new(summary, "seconds",
                      json_pack("{sf sf sf sf}", "mesh", setup->seconds.mesh, "setup",
                                problem->seconds.space + setup->seconds.rest, "penalty",
                                problem->seconds.penalty, "time_step", setup->plan->seconds));
  json_object_set_new(summary, "expected_memory_bytes", json_integer((json_int_t)setup->memory));
  sw_summarise_costs(setup, summary);
  return true;
}

void sw_summarise_costs(const sw_setup *setup, json_t *summary) {
  double peak = sw_peak_memory();
  sw_comm_reduce(setup->problem->mesh->comm, SW_MAX, &peak, 1);
  set_number(json_object_get(summary, "seconds"), "total", omp_get_wtime() - setup->start);
  json_object_set_new(summary, "peak_memory_bytes", json_integer((json_int_t)peak));
}

void sw_summarise_failure(const sw_error *error, json_t *summary) {
  json_object_set_new(
      summary, "failure",
      json_pack("{si so}", "status", (int)error->status, "message", sw_json_text(error->message)));
}
