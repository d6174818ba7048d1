#include "solver/simulation/simulation.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "solver/incident/start.h"
#include "solver/loads/loads.h"
#include "solver/problem/fields.h"
#include "solver/problem/sampling.h"
#include "solver/simulation/gauges.h"
#include "solver/simulation/needs.h"
#include "solver/simulation/receivers.h"
#include "solver/stepping/forms.h"
#include "solver/stepping/stepper.h"

#include <float.h>
#include <stdlib.h>

struct sw_simulation {
  const sw_problem *problem;
  const sw_plan *plan;
  sw_operator *own_operator; /* null if the caller has lent one */
  sw_loads *loads;
  sw_load load;
  sw_receivers *receivers;
  sw_stepper *stepper;
  sw_gauges gauges;
  sw_power power;
  uint8_t *forms; /* [owned_count]: those that the two read */
  double angles[SW_MAX_FIELD_FREQUENCIES];
  sw_deriver deriver;
  sw_field_view view;
  sw_field_source field; /* of that view */
};

/* On a symmetric mesh, symmetric data can keep even their rounding errors symmetric, and so never
 * excite the mode that grows. Where one is known to exist, the data's last bits are stirred, so
 * that such luck does not pass for stability. */
static void stir(const sw_simulation *simulation, sw_index cell, double *unknowns) {
  const sw_plan *plan = simulation->plan;
  if (plan->growth == 0 && (plan->local || plan->exact == 0 || plan->step < plan->exact))
    return;
  const sw_space *space = simulation->problem->space;
  sw_random random = {sw_mix((uint64_t)space->mesh->cells[cell].global)};
  double rounding = plan->precision == SW_SINGLE ? FLT_EPSILON : DBL_EPSILON;
  for (int k = 0; k < sw_cell_unknowns(space, cell); k++)
    unknowns[k] *= 1 + 4 * rounding * sw_random_uniform(&random);
}

static bool prepare_load(void *context, double time, sw_error *error) {
  const sw_load *load = &((const sw_simulation *)context)->load;
  return load->prepare(load->context, time, error);
}

static bool add_load(void *context, sw_index entry, double time, double *unknowns,
                     sw_error *error) {
  const sw_simulation *simulation = context;
  const sw_load *load = &simulation->load;
  bool added = load->add(load->context, entry, time, unknowns, error);
  stir(simulation, load->cells[entry], unknowns);
  return added;
}

static bool load_is_idle(const void *context, sw_index entry) {
  const sw_load *load = &((const sw_simulation *)context)->load;
  return load->idle(load->context, entry);
}

static bool prepare_readers(sw_simulation *simulation, sw_error *error) {
  const sw_problem *problem = simulation->problem;
  simulation->forms = sw_new(uint8_t, problem->mesh->owned_count, error);
  sw_deriver_init(&simulation->deriver, problem->space, problem->model->watch.drawn, error);
  if (!sw_comm_agree(problem->mesh->comm, error) ||
      !(simulation->receivers = sw_receivers_create(problem, error)) ||
      !sw_gauges_init(&simulation->gauges, problem, error) ||
      !sw_power_init(&simulation->power, problem, simulation->plan, error))
    return false;
  sw_gauges_mark_forms(&simulation->gauges, simulation->forms);
  for (int k = 0; k < simulation->power.count; k++)
    sw_meter_mark_forms(simulation->power.meters[k], simulation->forms);
  return true;
}

static sw_spectra plan_spectra(sw_simulation *simulation) {
  const sw_frequencies *asked = &simulation->problem->model->watch.frequencies;
  const sw_plan *plan = simulation->plan;
  for (int k = 0; k < asked->count; k++)
    simulation->angles[k] = sw_angle_of(plan, asked->values[k]);
  return (sw_spectra){asked->count, simulation->angles,
                      asked->count > 0 ? sw_sampling_stride(simulation->problem, plan,
                                                            asked->values[asked->count - 1])
                                       : 1,
                      plan->steps};
}

static bool assemble(sw_simulation *simulation, const sw_operator *op, sw_error *error) {
  const sw_problem *problem = simulation->problem;
  simulation->loads = sw_loads_create(problem, simulation->plan, error);
  if (!sw_comm_agree(problem->mesh->comm, error) ||
      (!op &&
       !(op = simulation->own_operator = sw_plan_operator(problem, simulation->plan, error))))
    return false;
  simulation->load = sw_loads_for_stepper(simulation->loads);
  sw_stepper_options options = sw_model_options(problem);
  options.step = simulation->plan->step;
  options.load = (sw_load){simulation->load.count,
                           simulation->load.cells,
                           prepare_load,
                           add_load,
                           simulation,
                           simulation->load.idle ? load_is_idle : NULL};
  options.probe_count = simulation->receivers->probe_count;
  options.probes = simulation->receivers->probes;
  options.cell_forms = simulation->forms;
  options.spectra = plan_spectra(simulation);
  if (!(simulation->stepper = sw_stepper_create(op, &options, error)))
    return false;
  simulation->view = sw_simulation_view(simulation, SW_FIELD, SW_NOW, false);
  simulation->field = sw_field_view_source(&simulation->view);
  return true;
}

static bool project(const sw_space *space, sw_index cell, const sw_data *data, double *unknowns,
                    sw_error *error) {
  sw_instant instant = {data, 0};
  sw_function function = sw_instant_function(&instant);
  return !data || space->cells[cell].fluid || space->mesh->cells[cell].beyond ||
         sw_cell_project(space, cell, &function, unknowns, error);
}

static bool initial_at(void *context, sw_index cell, double *value, double *rate, sw_error *error) {
  const sw_problem *problem = ((const sw_simulation *)context)->problem;
  const sw_background *background = ((const sw_simulation *)context)->plan->background;
  bool projected = project(problem->space, cell, problem->binding.initial_value, value, error) &&
                   project(problem->space, cell, problem->binding.initial_rate, rate, error) &&
                   sw_add_early_wave(background, problem->space, cell, false, value, error) &&
                   sw_add_early_wave(background, problem->space, cell, true, rate, error);
  stir(context, cell, value);
  stir(context, cell, rate);
  return projected;
}

static bool read_power(sw_simulation *simulation) {
  sw_power_visit(&simulation->power, &simulation->view.derived.forms,
                 sw_simulation_steps_taken(simulation));
  return true;
}

static bool start(sw_simulation *simulation, sw_error *error) {
  const sw_binding *binding = &simulation->problem->binding;
  bool at_rest = !binding->initial_value && !binding->initial_rate &&
                 !(simulation->plan->background && simulation->plan->background->inside);
  sw_initial initial = {initial_at, simulation};
  return sw_stepper_start(simulation->stepper, at_rest ? NULL : &initial, error) &&
         read_power(simulation);
}

static bool restore(sw_simulation *simulation, const sw_saved_state *saved, sw_error *error) {
  sw_state state;
  sw_simulation_list_state(simulation, &state);
  return saved->restore(saved->context, simulation->problem->space, &state, error) &&
         sw_stepper_resume(simulation->stepper, error);
}

sw_simulation *sw_simulation_create(const sw_problem *problem, const sw_plan *plan,
                                    const sw_operator *op, const sw_saved_state *saved,
                                    const sw_observer *observer, sw_error *error) {
  sw_progress(observer, "Preparing the operator", 0);
  sw_simulation *simulation = sw_new(sw_simulation, 1, error);
  if (sw_comm_agree(problem->mesh->comm, error)) {
    simulation->problem = problem;
    simulation->plan = plan;
    if (prepare_readers(simulation, error) && assemble(simulation, op, error) &&
        (saved ? restore(simulation, saved, error) : start(simulation, error)))
      return simulation;
  }
  sw_simulation_free(simulation);
  return NULL;
}

void sw_simulation_free(sw_simulation *simulation) {
  if (!simulation)
    return;
  sw_stepper_free(simulation->stepper);
  sw_operator_free(simulation->own_operator);
  sw_receivers_free(simulation->receivers);
  sw_gauges_clear(&simulation->gauges);
  sw_power_clear(&simulation->power);
  free(simulation->forms);
  sw_deriver_clear(&simulation->deriver);
  sw_loads_free(simulation->loads);
  free(simulation);
}

/* Adds the values to set to an account of an instability. */
static void add_mend(const sw_simulation *simulation, bool step_too_large, sw_error *error) {
  const sw_plan *plan = simulation->plan;
  const sw_penalties *penalties = simulation->problem->penalties;
  sw_error found = *error;
  *error = (sw_error){0};
  if (step_too_large)
    sw_error_set(error, SW_UNSTABLE, "%s. Set time.step to auto, to sharp, or below %.6g",
                 found.message, plan->exact > 0 ? plan->exact : plan->proven);
  else if (sw_margin_proven(penalties->margin))
    sw_error_set(error, SW_UNSTABLE,
                 "%s. But the penalty is proven to do, so numbers have probably left the range of "
                 "this precision: check the units and the amplitudes",
                 found.message);
  else
    sw_error_set(error, SW_UNSTABLE,
                 "%s. Remove `penalty` from the case to have it estimated, or raise it from %.4g "
                 "to %.6g near %s, and alike elsewhere",
                 found.message, penalties->margin * penalties->margin_eta,
                 1.1 * penalties->margin_eta,
                 sw_point_text(penalties->margin_place, simulation->problem->mesh->dimension).text);
}

bool sw_simulation_step(sw_simulation *simulation, sw_error *error) {
  if (sw_stepper_advance(simulation->stepper, error))
    return read_power(simulation);
  if (error->status == SW_UNSTABLE && !sw_simulation_status(simulation)->instability.in_layer)
    add_mend(simulation, sw_simulation_status(simulation)->instability.step_too_large, error);
  return false;
}

void sw_simulation_fail_unseen(const sw_simulation *simulation, sw_error *error) {
  bool step_too_large = simulation->plan->growth == 0;
  sw_error_set(error, SW_UNSTABLE,
               "unstable: a mode grows because the %s, though the run ended before it blew up",
               step_too_large ? "time step is too large" : "penalty is too small");
  add_mend(simulation, step_too_large, error);
}

const sw_stepper_status *sw_simulation_status(const sw_simulation *simulation) {
  return sw_stepper_now(simulation->stepper);
}

int64_t sw_simulation_steps_taken(const sw_simulation *simulation) {
  return sw_simulation_status(simulation)->step_index;
}

void sw_simulation_cell(const sw_simulation *simulation, sw_index cell, double *unknowns) {
  simulation->field.get(simulation->field.context, cell, unknowns);
}

sw_field_source sw_simulation_field(const sw_simulation *simulation) {
  return simulation->field;
}

sw_field_view sw_simulation_view(const sw_simulation *simulation, sw_quantity quantity,
                                 int frequency, bool imaginary) {
  return (sw_field_view){
      {.deriver = &simulation->deriver, .quantity = quantity},
      sw_stepper_motion(simulation->stepper),
      frequency,
      frequency == SW_NOW ? 0 : simulation->problem->model->watch.frequencies.values[frequency],
      imaginary};
}

const sw_problem *sw_simulation_problem(const sw_simulation *simulation) {
  return simulation->problem;
}

const sw_power *sw_simulation_power(const sw_simulation *simulation) {
  return &simulation->power;
}

double sw_simulation_work(const sw_simulation *simulation) {
  const sw_stepper_status *now = sw_simulation_status(simulation);
  return simulation->problem->model->physics->partner == SW_NO_PARTNER ? now->work
                                                                       : now->integral_work;
}

bool sw_simulation_joules(const sw_simulation *simulation, double *energy, sw_error *error) {
  *energy = sw_simulation_status(simulation)->total;
  return simulation->problem->model->physics->partner == SW_NO_PARTNER ||
         sw_integral_energy(simulation->view.motion, energy, error);
}

void sw_simulation_receivers(const sw_simulation *simulation, double *values, double *rates) {
  const sw_stepper_status *now = sw_simulation_status(simulation);
  sw_receivers_collect(simulation->receivers, now->probe_values, values);
  if (now->probe_rates)
    sw_receivers_collect(simulation->receivers, now->probe_rates, rates);
}

void sw_simulation_row(const sw_simulation *simulation, double *row) {
  sw_simulation_receivers(simulation, row, row + simulation->gauges.row.parts[1].first);
  sw_gauges_read(&simulation->gauges, &simulation->view.derived.forms, row);
}

void sw_simulation_list_state(const sw_simulation *simulation, sw_state *state) {
  sw_stepper_list_state(simulation->stepper, state);
  sw_power_list_state((sw_power *)&simulation->power, state);
}

const char *sw_simulation_instruction_set(const sw_simulation *simulation) {
  return sw_operator_instruction_set(simulation->view.motion->op);
}
