#include "solver/stepping/stepper.h"

#include "kernels/support/memory.h"
#include "solver/stepping/initial.h"
#include "solver/stepping/leap.h"
#include "solver/stepping/momentum.h"
#include "solver/stepping/monitor.h"
#include "solver/stepping/rates.h"

#include <float.h>
#include <stdlib.h>

struct sw_stepper {
  sw_leap leap;
  sw_monitor monitor;
  sw_energies now; /* at the step */
  double initial, largest_total, largest_imbalance;
  double step_index, exponent; /* the motion's, as the state lists them */
};

bool sw_stepper_check(const sw_space *space, const sw_stepper_options *options, bool local,
                      sw_error *error) {
  return sw_terms_check(space, options, local, error);
}

double sw_stepper_bytes(const sw_space *space, const sw_stepper_options *options,
                        sw_precision precision) {
  const sw_scheme *scheme = options->scheme;
  size_t scalar_size = sw_scalar_size(precision);
  double unknowns = 0;
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
    unknowns += sw_cell_unknowns(space, cell);
  int filter_vectors = scheme->depth > 0 ? scheme->depth + 1 : 0;
  int vectors = 2 + filter_vectors + (options->rates && scheme->rate_error != 0);
  return vectors * unknowns * (double)scalar_size + sw_terms_bytes(space, options, scalar_size);
}

sw_stepper *sw_stepper_create(const sw_operator *op, const sw_stepper_options *options,
                              sw_error *error) {
  const sw_space *space = sw_operator_space(op);
  const sw_layout *layout = sw_operator_layout(op);
  int64_t local = layout->first_batch[1] < layout->batch_count;
  sw_comm_reduce_integers(space->mesh->comm, SW_MAX, &local, 1);
  sw_stepper *stepper = sw_new(sw_stepper, 1, error);
  if (sw_comm_agree(space->mesh->comm, error) && stepper &&
      sw_stepper_check(space, options, local, error) &&
      sw_leap_init(&stepper->leap, op, options, error))
    return stepper;
  sw_stepper_free(stepper);
  return NULL;
}

void sw_stepper_free(sw_stepper *stepper) {
  if (!stepper)
    return;
  sw_leap_clear(&stepper->leap);
  free(stepper);
}

static void publish(sw_stepper *stepper) {
  sw_motion *motion = &stepper->leap.motion;
  sw_stepper_status *status = &motion->status;
  stepper->step_index = (double)motion->step_index;
  stepper->exponent = motion->exponent;
  status->step_index = motion->step_index;
  status->time = stepper->step_index * motion->options.step;
  status->kinetic = stepper->now.kinetic;
  status->potential = stepper->now.potential;
  status->total = status->kinetic + status->potential;
  status->work = stepper->now.work;
  status->dissipated = stepper->now.dissipated;
  status->initial = stepper->initial;
  double imbalance = fabs(status->total - status->initial - status->work + status->dissipated);
  stepper->largest_total = fmax(stepper->largest_total, fabs(status->total));
  stepper->largest_imbalance = fmax(stepper->largest_imbalance, imbalance);
  status->largest = stepper->largest_total;
  status->balance_error =
      stepper->largest_total > 0 ? stepper->largest_imbalance / stepper->largest_total : 0;
}

bool sw_stepper_start(sw_stepper *stepper, const sw_initial *initial, sw_error *error) {
  sw_leap *leap = &stepper->leap;
  sw_motion *motion = &leap->motion;
  if (!sw_set_initial(motion, initial, error))
    return false;
  sw_terms_supply(&leap->terms, SW_FIRST_STEP, error);
  double rounding = motion->layout->precision == SW_SINGLE ? FLT_EPSILON : DBL_EPSILON;
  stepper->monitor.supplied = 2 * rounding * sw_kinetic_energy(motion, motion->value);
  double kinetic = sw_kinetic_energy(motion, motion->change);
  sw_begin_rates(leap);
  sw_momentum_begin(leap);
  if (!sw_leap_take(leap, error))
    return false;
  const sw_energies *mid = &leap->mid;
  stepper->initial = mid->kinetic + mid->potential - mid->work + mid->dissipated;
  stepper->now = (sw_energies){.kinetic = kinetic, .potential = stepper->initial - kinetic};
  publish(stepper);
  return true;
}

bool sw_stepper_advance(sw_stepper *stepper, sw_error *error) {
  sw_leap *leap = &stepper->leap;
  sw_motion *motion = &leap->motion;
  sw_energies before = leap->mid;
  const sw_energies *after = &leap->mid;
  motion->step_index++;
  sw_terms_supply(&leap->terms, SW_NEXT_STEP, error);
  if (!sw_leap_take(leap, error))
    return false;
  stepper->now = (sw_energies){
      (before.kinetic + after->kinetic) / 2, (before.potential + after->potential) / 2,
      (before.work + after->work) / 2, (before.dissipated + after->dissipated) / 2};
  publish(stepper);
  sw_watched_state state = {.op = motion->op,
                            .filter = leap->filter,
                            .step = motion->options.step,
                            .value = motion->value,
                            .change = motion->change,
                            .kinetic = fabs(after->kinetic),
                            .total = after->kinetic + after->potential};
  return sw_monitor_check(&stepper->monitor, &state, &motion->status, error);
}

const sw_stepper_status *sw_stepper_now(const sw_stepper *stepper) {
  return &stepper->leap.motion.status;
}

const sw_motion *sw_stepper_motion(const sw_stepper *stepper) {
  return &stepper->leap.motion;
}

void sw_stepper_list_state(sw_stepper *stepper, sw_state *state) {
  sw_leap *leap = &stepper->leap;
  const sw_state_numbers numbers[] = {{"step_index", 1, &stepper->step_index},
                                      {"exponent", 1, &stepper->exponent},
                                      {"kinetic", 1, &stepper->now.kinetic},
                                      {"potential", 1, &stepper->now.potential},
                                      {"work", 1, &stepper->now.work},
                                      {"dissipated", 1, &stepper->now.dissipated},
                                      {"mid_kinetic", 1, &leap->mid.kinetic},
                                      {"mid_potential", 1, &leap->mid.potential},
                                      {"mid_work", 1, &leap->mid.work},
                                      {"mid_dissipated", 1, &leap->mid.dissipated},
                                      {"work_ahead", 1, &leap->work_ahead},
                                      {"initial", 1, &stepper->initial},
                                      {"largest_total", 1, &stepper->largest_total},
                                      {"largest_imbalance", 1, &stepper->largest_imbalance},
                                      {"acquitted", 1, &stepper->monitor.acquitted},
                                      {"supplied", 1, &stepper->monitor.supplied}};
  state->list_count = state->field_count = 0;
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
    state->lists[state->list_count++] = numbers[k];
  sw_terms_list_numbers(&leap->terms, state);
  sw_motion_list_fields(&leap->motion, state);
}

bool sw_stepper_resume(sw_stepper *stepper, sw_error *error) {
  sw_motion *motion = &stepper->leap.motion;
  if (!(stepper->step_index >= 0 && stepper->step_index < 0x1p53 &&
        fabs(stepper->exponent) < DBL_MAX_EXP))
    return sw_fail(error, SW_BAD_INPUT, "the checkpoint's step number or scale is damaged");
  motion->step_index = (int64_t)stepper->step_index;
  motion->exponent = (int)stepper->exponent;
  sw_terms_supply(&stepper->leap.terms, SW_RESUMED, error);
  publish(stepper);
  return sw_comm_agree(motion->comm, error);
}
