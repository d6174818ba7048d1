#include "solver/simulation/simulation.h"

#include "io/case/load.h"
#include "kernels/support/memory.h"
#include "solver/api/input.h"
#include "solver/api/progress.h"
#include "solver/api/result.h"
#include "solver/api/status.h"
#include "solver/problem/fields.h"
#include "solver/setup/setup.h"
#include "solver/setup/summary.h"

#include <math.h>
#include <stdlib.h>

/* Each stage is made when it is first needed. */
struct sipwave_simulation {
  sw_case *spec;
  sw_setup *setup;
  sw_simulation *motion;
  sw_host_progress progress;
  sw_error halt; /* why it can take no more steps */
};

const char *sipwave_version(void) {
  return SIPWAVE_VERSION;
}

sipwave_status sipwave_load_input(const sipwave_input *input, sipwave_simulation **simulation,
                                  sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (!sw_api_given(simulation, "simulation", &inner))
    return sw_api_leave(host, &inner, error);
  sw_case *spec = sw_input_case(input, &inner);
  *simulation = spec ? sw_new(sipwave_simulation, 1, &inner) : NULL;
  if (*simulation) {
    (*simulation)->spec = spec;
    sw_host_progress_init(&(*simulation)->progress, input);
  } else {
    sw_case_free(spec);
  }
  return sw_api_leave(host, &inner, error);
}

sipwave_status sipwave_load(const char *case_path, const char *const *settings,
                            sipwave_simulation **simulation, sipwave_error *error) {
  sipwave_input input = {.size = sizeof input, .path = case_path, .settings = settings};
  return sipwave_load_input(&input, simulation, error);
}

void sipwave_free(sipwave_simulation *simulation) {
  if (!simulation)
    return;
  sw_simulation_free(simulation->motion);
  sw_setup_free(simulation->setup);
  sw_case_free(simulation->spec);
  free(simulation);
}

static sipwave_status leave(sipwave_simulation *simulation, sw_host host, const sw_error *inner,
                            sipwave_error *error) {
  sipwave_status status = sw_api_leave(host, inner, error);
  return simulation ? sw_host_progress_end(&simulation->progress, status, error) : status;
}

static bool set_up(sipwave_simulation *simulation, sw_error *error) {
  if (!sw_api_given(simulation, "simulation", error))
    return false;
  if (simulation->setup)
    return true;
  sw_model *model = &simulation->spec->model, before = *model;
  simulation->progress.setting_up = error;
  simulation->setup = sw_setup_create(model, (sw_setup_options){.raw_traces = true}, NULL,
                                      &simulation->progress.observer, error);
  if (sw_failed(error)) { /* so that a set-up that was stopped can start afresh */
    sw_setup_free(simulation->setup);
    simulation->setup = NULL;
    *model = before;
    return false;
  }
  simulation->progress.setting_up = NULL;
  return true;
}

static bool start(sipwave_simulation *simulation, sw_error *error) {
  if (!set_up(simulation, error))
    return false;
  const sw_setup *setup = simulation->setup;
  if (simulation->spec->shot_count > 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: only a whole run takes `shots`: to step, give one of them as `sources`",
                   simulation->spec->path);
  if (!simulation->motion)
    simulation->motion =
        sw_simulation_create(setup->problem, setup->plan, NULL, NULL, &setup->observer, error);
  return simulation->motion != NULL;
}

sipwave_status sipwave_estimate(sipwave_simulation *simulation, sipwave_estimates *estimates,
                                sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (sw_api_given(estimates, "estimates", &inner) && set_up(simulation, &inner)) {
    const sw_problem *problem = simulation->setup->problem;
    const sw_plan *plan = simulation->setup->plan;
    *estimates = (sipwave_estimates){.dimension = problem->mesh->dimension,
                                     .components = problem->space->field_components,
                                     .cells = sw_global_inner_count(problem->mesh),
                                     .unknowns = problem->space->global_unknowns,
                                     .receivers = problem->model->receiver_count,
                                     .eta_min = problem->penalties->min,
                                     .eta_max = problem->penalties->max,
                                     .step_limit = plan->limit,
                                     .step = plan->step,
                                     .steps = plan->steps};
  }
  return leave(simulation, host, &inner, error);
}

const char *sipwave_warning(const sipwave_simulation *simulation, int number) {
  if (!simulation || !simulation->setup || number < 0)
    return NULL;
  return json_string_value(json_array_get(simulation->setup->warnings, (size_t)number));
}

sipwave_status sipwave_step(sipwave_simulation *simulation, int64_t steps, sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (steps < 0)
    sw_error_set(&inner, SW_BAD_INPUT, "`steps` is negative: a simulation only goes forward");
  if (steps < 0 || !start(simulation, &inner))
    return leave(simulation, host, &inner, error);
  for (int64_t step = 0; step < steps && !sw_failed(&simulation->halt); step++) {
    sw_progress(&simulation->progress.observer, "Stepping", (double)step / (double)steps);
    if (simulation->progress.stop)
      break;
    sw_simulation_step(simulation->motion, &simulation->halt);
  }
  return leave(simulation, host, &simulation->halt, error);
}

sipwave_status sipwave_energy(sipwave_simulation *simulation, sipwave_energies *energies,
                              sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (sw_api_given(energies, "energies", &inner) && start(simulation, &inner)) {
    const sw_stepper_status *now = sw_simulation_status(simulation->motion);
    *energies = (sipwave_energies){now->step_index, now->time,    now->kinetic, now->potential,
                                   now->total,      now->initial, now->work,    now->dissipated};
  }
  return leave(simulation, host, &inner, error);
}

static void probe(const sipwave_simulation *simulation, int64_t count, const double *points,
                  double *values, sw_error *error) {
  const sw_space *space = simulation->setup->problem->space;
  int dimension = space->mesh->dimension;
  double(*padded)[3] = sw_alloc(count, sizeof *padded, error);
  for (int64_t i = 0; padded && i < count * dimension; i++) {
    padded[i / dimension][i % dimension] = points[i];
    if (!isfinite(points[i]))
      sw_error_set(error, SW_BAD_INPUT, "point %lld is not finite", (long long)(i / dimension));
  }
  sw_field_source field = sw_simulation_field(simulation->motion);
  if (!sw_failed(error))
    sw_field_at_points(space, &field, count, (const double(*)[3])padded, values, error);
  free(padded);
}

sipwave_status sipwave_field(sipwave_simulation *simulation, int64_t count, const double *points,
                             double *values, sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (count < 0)
    sw_error_set(&inner, SW_BAD_INPUT, "`count` is negative");
  if (count > 0 && sw_api_given(points, "points", &inner) &&
      sw_api_given(values, "values", &inner) && start(simulation, &inner))
    probe(simulation, count, points, values, &inner);
  return leave(simulation, host, &inner, error);
}

sipwave_status sipwave_receivers(sipwave_simulation *simulation, double *values,
                                 sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (sw_api_given(values, "values", &inner) && start(simulation, &inner)) {
    int64_t count = (int64_t)simulation->spec->model.receiver_count *
                    simulation->setup->problem->space->field_components;
    double *rates = sw_new(double, count, &inner);
    if (rates)
      sw_simulation_receivers(simulation->motion, values, rates);
    free(rates);
  }
  return leave(simulation, host, &inner, error);
}

static sipwave_status describe(sipwave_simulation *simulation, bool with_fields,
                               sipwave_result **result, sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (!sw_api_given(result, "result", &inner))
    return sw_api_leave(host, &inner, error);
  *result = NULL;
  json_t *summary = json_object();
  sw_results tables = {0};
  if ((with_fields
           ? start(simulation, &inner) && sw_results_add_fields(&tables, simulation->motion, &inner)
           : set_up(simulation, &inner)) &&
      sw_summarise_setup(simulation->setup, summary, &inner))
    *result = sw_result_create(summary, &tables, &inner);
  sw_results_clear(&tables);
  json_decref(summary);
  return leave(simulation, host, &inner, error);
}

sipwave_status sipwave_summarise(sipwave_simulation *simulation, sipwave_result **result,
                                 sipwave_error *error) {
  return describe(simulation, false, result, error);
}

sipwave_status sipwave_state(sipwave_simulation *simulation, sipwave_result **result,
                             sipwave_error *error) {
  return describe(simulation, true, result, error);
}
