#include "solver/simulation.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "solver/fields.h"
#include "solver/loads/loads.h"
#include "solver/receivers.h"

#include <float.h>
#include <stdlib.h>

/* One of the fields that make up the stepper's state. */
typedef struct {
  sw_stepper *stepper;
  int number;
} state_field;

struct sw_simulation {
  const sw_problem *problem;
  const sw_plan *plan;
  sw_operator *op;
  sw_loads *loads;
  sw_load load;
  sw_receivers *receivers;
  sw_stepper *stepper;
  state_field state[SW_STEPPER_FIELDS];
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

static bool assemble(sw_simulation *simulation, sw_error *error) {
  const sw_problem *problem = simulation->problem;
  const sw_plan *plan = simulation->plan;
  simulation->loads = sw_loads_create(problem, plan->step, error);
  simulation->receivers = sw_receivers_create(problem, error);
  if (!sw_comm_agree(problem->mesh->comm, error))
    return false;
  sw_operator_options layout = {.precision = plan->precision,
                                .tiers = plan->local ? plan->levels->tiers : NULL};
  simulation->op = sw_operator_create(problem->space, &problem->penalties->penalty, &layout, error);
  if (!simulation->op)
    return false;
  simulation->load = sw_loads_for_stepper(simulation->loads);
  sw_stepper_options options = {
      .scheme = plan->scheme,
      .step = plan->step,
      .load = {simulation->load.count, simulation->load.cells, prepare_load, add_load, simulation},
      .probe_count = simulation->receivers->probe_count,
      .probes = simulation->receivers->probes,
      .probe_rates = problem->spec->output.trace_rate};
  simulation->stepper = sw_stepper_create(simulation->op, &options, error);
  for (int f = 0; f < SW_STEPPER_FIELDS; f++)
    simulation->state[f] = (state_field){simulation->stepper, f};
  return simulation->stepper != NULL;
}

static bool project(const sw_space *space, sw_index cell, const sw_case_field *field,
                    double *unknowns, sw_error *error) {
  sw_instant instant = {space, field, 0};
  sw_function function = sw_instant_function(&instant);
  return field->zero || sw_cell_project(space, cell, &function, unknowns, error);
}

static bool initial_at(void *context, sw_index cell, double *value, double *rate, sw_error *error) {
  const sw_problem *problem = ((const sw_simulation *)context)->problem;
  bool projected = project(problem->space, cell, &problem->spec->initial_value, value, error) &&
                   project(problem->space, cell, &problem->spec->initial_rate, rate, error);
  stir(context, cell, value);
  stir(context, cell, rate);
  return projected;
}

static bool start(sw_simulation *simulation, sw_error *error) {
  const sw_case *spec = simulation->problem->spec;
  bool at_rest = spec->initial_value.zero && spec->initial_rate.zero;
  sw_initial initial = {initial_at, simulation};
  return sw_stepper_start(simulation->stepper, at_rest ? NULL : &initial, error);
}

static void set_state(void *context, sw_index cell, const double *unknowns) {
  const state_field *field = context;
  sw_stepper_restore_cell(field->stepper, field->number, cell, unknowns);
}

static bool restore(sw_simulation *simulation, const sw_checkpoint *checkpoint, sw_error *error) {
  sw_field_target targets[SW_STEPPER_FIELDS];
  for (int f = 0; f < SW_STEPPER_FIELDS; f++)
    targets[f] = (sw_field_target){set_state, &simulation->state[f]};
  return sw_checkpoint_read(checkpoint, simulation->problem->space, targets, error) &&
         sw_stepper_resume(simulation->stepper, checkpoint->state.numbers, error);
}

sw_simulation *sw_simulation_resume(const sw_problem *problem, const sw_plan *plan,
                                    const sw_checkpoint *checkpoint, const sw_observer *observer,
                                    sw_error *error) {
  sw_progress(observer, "Preparing the operator", 0);
  sw_simulation *simulation = sw_new(sw_simulation, 1, error);
  if (sw_comm_agree(problem->mesh->comm, error)) {
    simulation->problem = problem;
    simulation->plan = plan;
    if (assemble(simulation, error) &&
        (checkpoint ? restore(simulation, checkpoint, error) : start(simulation, error)))
      return simulation;
  }
  sw_simulation_free(simulation);
  return NULL;
}

sw_simulation *sw_simulation_create(const sw_problem *problem, const sw_plan *plan,
                                    const sw_observer *observer, sw_error *error) {
  return sw_simulation_resume(problem, plan, NULL, observer, error);
}

void sw_simulation_free(sw_simulation *simulation) {
  if (!simulation)
    return;
  sw_stepper_free(simulation->stepper);
  sw_operator_free(simulation->op);
  sw_receivers_free(simulation->receivers);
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
    return true;
  if (error->status == SW_UNSTABLE)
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
  return sw_simulation_status(simulation)->level;
}

void sw_simulation_cell(const sw_simulation *simulation, sw_index cell, double *unknowns) {
  sw_stepper_value(simulation->stepper, cell, unknowns);
}

static void get_field(const void *simulation, sw_index cell, double *unknowns) {
  sw_simulation_cell(simulation, cell, unknowns);
}

sw_field_source sw_simulation_field(const sw_simulation *simulation) {
  return (sw_field_source){get_field, simulation};
}

void sw_simulation_receivers(const sw_simulation *simulation, double *values, double *rates) {
  const sw_stepper_status *now = sw_simulation_status(simulation);
  sw_receivers_collect(simulation->receivers, now->probe_values, values);
  if (simulation->problem->spec->output.trace_rate)
    sw_receivers_collect(simulation->receivers, now->probe_rates, rates);
}

static void get_state(const void *context, sw_index cell, double *unknowns) {
  const state_field *field = context;
  sw_stepper_save_cell(field->stepper, field->number, cell, unknowns);
}

void sw_simulation_save(const sw_simulation *simulation, double numbers[SW_STEPPER_NUMBERS],
                        sw_field_source fields[SW_STEPPER_FIELDS]) {
  sw_stepper_save_numbers(simulation->stepper, numbers);
  for (int f = 0; f < SW_STEPPER_FIELDS; f++)
    fields[f] = (sw_field_source){get_state, &simulation->state[f]};
}

const char *sw_simulation_instruction_set(const sw_simulation *simulation) {
  return sw_operator_instruction_set(simulation->op);
}
