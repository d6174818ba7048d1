#include "solver/simulation/simulation.h"

#include "io/case/load.h"
#include "kernels/support/memory.h"
#include "solver/api/status.h"
#include "solver/problem/fields.h"
#include "solver/setup/setup.h"

#include <math.h>
#include <stdlib.h>

/* Each stage is made when it is first needed. */
struct sipwave_simulation {
  sw_case *spec;
  sw_setup *setup;
  sw_simulation *motion;
  sw_error halt; /* why it can take no more steps */
};

const char *sipwave_version(void) {
  return SIPWAVE_VERSION;
}

sipwave_status sipwave_load(const char *case_path, const char *const *settings,
                            sipwave_simulation **simulation, sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (!sw_api_given(simulation, "simulation", &inner))
    return sw_api_leave(host, &inner, error);
  int count = 0;
  while (settings && settings[count])
    count++;
  sw_case *spec = sw_api_given(case_path, "case_path", &inner)
                      ? sw_case_load(case_path, settings, count, &inner)
                      : NULL;
  *simulation = spec ? sw_new(sipwave_simulation, 1, &inner) : NULL;
  if (*simulation)
    (*simulation)->spec = spec;
  else
    sw_case_free(spec);
  return sw_api_leave(host, &inner, error);
}

void sipwave_free(sipwave_simulation *simulation) {
  if (!simulation)
    return;
  sw_simulation_free(simulation->motion);
  sw_setup_free(simulation->setup);
  sw_case_free(simulation->spec);
  free(simulation);
}

static bool set_up(sipwave_simulation *simulation, sw_error *error) {
  if (!sw_api_given(simulation, "simulation", error))
    return false;
  if (!simulation->setup)
    simulation->setup = sw_setup_create(&simulation->spec->model,
                                        (sw_setup_options){.raw_traces = true}, NULL, NULL, error);
  return simulation->setup != NULL;
}

static bool start(sipwave_simulation *simulation, sw_error *error) {
  if (!set_up(simulation, error))
    return false;
  const sw_setup *setup = simulation->setup;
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
  return sw_api_leave(host, &inner, error);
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
    return sw_api_leave(host, &inner, error);
  for (int64_t step = 0; step < steps && !sw_failed(&simulation->halt); step++)
    sw_simulation_step(simulation->motion, &simulation->halt);
  return sw_api_leave(host, &simulation->halt, error);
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
  return sw_api_leave(host, &inner, error);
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
  return sw_api_leave(host, &inner, error);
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
  return sw_api_leave(host, &inner, error);
}
