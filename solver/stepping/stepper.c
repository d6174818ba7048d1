/* A stepper's life: making it, its start, its loads and amplitude scale, and its checkpoints. */
#include "kernels/support/memory.h"
#include "solver/stepping/state.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(sw_stepper_numbers) == SW_STEPPER_NUMBERS * sizeof(double),
               "a checkpoint holds exactly these numbers");

/* Single precision scales the vectors so that the initial data or the strongest load so far are
 * near 1. A state at rest has the largest exponent, which then only falls. */
enum { RESTING_EXPONENT = 400 };
static const double scale_slack = 0x1p16;

static bool find_rare_batches(sw_stepper *stepper, sw_error *error) {
  for (int32_t batch = 0; batch < stepper->layout->batch_count; batch++) {
    bool rare = stepper->forces.slots[batch] != SW_NONE || sw_probes_in(&stepper->probes, batch) ||
                sw_damping_touches(stepper->damping, batch);
    stepper->rare_slots[batch] = rare ? stepper->rare_count++ : SW_NONE;
  }
  stepper->rare_sums = sw_new(sw_rare_sums, stepper->rare_count, error);
  return stepper->rare_sums != NULL;
}

static bool build_parts(sw_stepper *stepper, const sw_stepper_options *options, sw_error *error) {
  const sw_layout *layout = stepper->layout;
  int64_t readings = (int64_t)options->probe_count * sw_operator_space(stepper->op)->components;
  stepper->status.probe_values = stepper->probe_values = sw_new(double, readings, error);
  if (options->probe_rates)
    stepper->status.probe_rates = stepper->probe_rates = sw_new(double, readings, error);
  stepper->value = sw_vector_create(stepper->op, error);
  stepper->change = sw_vector_create(stepper->op, error);
  stepper->sums = sw_alloc(layout->batch_count, sizeof *stepper->sums, error);
  stepper->rare_slots = sw_new(int32_t, layout->batch_count, error);
  int kept = sw_filter_depth(stepper->filter) > 0 ? SW_MAX_KEPT_LEVELS : 1;
  return !sw_failed(error) && sw_scratch_init(&stepper->scratch, layout, SW_SCRATCH_PARTS, error) &&
         sw_forces_init(&stepper->forces, layout, &options->load, kept, error) &&
         sw_probes_init(&stepper->probes, stepper->op, options->probe_count, options->probes,
                        error) &&
         (stepper->damping = sw_damping_create(stepper->op, stepper->step, error)) &&
         find_rare_batches(stepper, error);
}

static bool build(sw_stepper *stepper, const sw_stepper_options *options, sw_error *error) {
  const sw_layout *layout = stepper->layout;
  int64_t anywhere[3] = {layout->first_batch[1]<layout->batch_count, options->load.count> 0,
                         options->probe_rates && options->probe_count > 0};
  sw_comm_reduce_integers(stepper->comm, SW_MAX, anywhere, 3);
  bool local = anywhere[0], rates = anywhere[2], fourth = options->scheme == SW_LAX_WENDROFF;
  stepper->loaded = anywhere[1];
  if (!sw_scheme_check(sw_operator_space(stepper->op), options->scheme, local, error) ||
      !(stepper->filter = sw_filter_create(stepper->op, 0, fourth, error)))
    return false;
  if (fourth && rates)
    stepper->mean = sw_vector_create(stepper->op, error);
  bool ok = build_parts(stepper, options, error);
  return sw_comm_agree(stepper->comm, error) && ok;
}

sw_stepper *sw_stepper_create(const sw_operator *op, const sw_stepper_options *options,
                              sw_error *error) {
  const sw_comm *comm = sw_operator_space(op)->mesh->comm;
  sw_stepper *stepper = sw_new(sw_stepper, 1, error);
  if (sw_comm_agree(comm, error) && stepper) {
    *stepper = (sw_stepper){.op = op,
                            .layout = sw_operator_layout(op),
                            .algebra = sw_operator_algebra(op),
                            .comm = comm,
                            .scheme = options->scheme,
                            .step = options->step};
    if (build(stepper, options, error))
      return stepper;
  }
  sw_stepper_free(stepper);
  return NULL;
}

void sw_stepper_free(sw_stepper *stepper) {
  if (!stepper)
    return;
  sw_filter_free(stepper->filter);
  sw_damping_free(stepper->damping);
  sw_forces_clear(&stepper->forces);
  sw_probes_clear(&stepper->probes);
  free(stepper->scratch.memory);
  free(stepper->value);
  free(stepper->change);
  free(stepper->mean);
  free(stepper->sums);
  free(stepper->rare_slots);
  free(stepper->rare_sums);
  free(stepper->probe_values);
  free(stepper->probe_rates);
  free(stepper);
}

static bool is_single(const sw_stepper *stepper) {
  return stepper->layout->precision == SW_SINGLE;
}

static double scaled(const sw_stepper *stepper, double value) {
  return ldexp(value, (int)stepper->numbers.exponent);
}

static double fill_load(sw_stepper *stepper, int64_t level, sw_error *error) {
  return sw_forces_fill(&stepper->forces, level, stepper->step,
                        scaled(stepper, stepper->step * stepper->step), &stepper->scratch, error);
}

/* Fills all the kept levels up to `last`. */
static void refill_loads(sw_stepper *stepper, int64_t last, sw_error *error) {
  for (int64_t level = last; level >= 0 && level > last - stepper->forces.kept; level--)
    fill_load(stepper, level, error);
}

/* Fills the next level of the load, and scales everything down if it needs the room. */
static void bring_load(sw_stepper *stepper, int64_t level, sw_error *error) {
  if (!stepper->loaded)
    return;
  double peak = fill_load(stepper, level, error);
  if (!is_single(stepper))
    return;
  sw_comm_reduce(stepper->comm, SW_MAX, &peak, 1);
  if (peak <= scale_slack)
    return;
  int excess = ilogb(fmin(peak, DBL_MAX));
  stepper->numbers.exponent -= excess;
  for (int32_t batch = 0; batch < stepper->layout->batch_count; batch++)
    for (int field = 0; field < SW_STEPPER_FIELDS; field++) {
      void *data =
          sw_vector_batch(stepper->layout, field ? stepper->change : stepper->value, batch);
      stepper->algebra->combine(stepper->layout->batches[batch].unknowns, data, ldexp(1, -excess),
                                data, 0, data);
    }
  refill_loads(stepper, level, error);
}

/* The last level of the load that the present step needs. */
static int64_t last_load(const sw_stepper *stepper) {
  return (int64_t)stepper->numbers.level + stepper->forces.kept / 2;
}

/* Sets u and Δt·u' of one cell, and returns the largest magnitude before scaling. */
static double set_initial_cell(sw_stepper *stepper, const sw_initial *initial, sw_index cell,
                               sw_error *error) {
  int count = sw_cell_unknowns(sw_operator_space(stepper->op), cell);
  double *value = sw_scratch_part(&stepper->scratch, 0), *rate = value + count;
  memset(value, 0, 2 * (size_t)count * sizeof *value);
  if (!initial->at(initial->context, cell, value, rate, error))
    return 0;
  double peak = 0, scale = scaled(stepper, 1);
  for (int k = 0; k < count; k++) {
    peak = fmax(peak, fmax(fabs(value[k]), fabs(rate[k] * stepper->step)));
    value[k] *= scale;
    rate[k] *= scale * stepper->step;
  }
  sw_vector_set(stepper->layout, stepper->value, cell, value);
  sw_vector_set(stepper->layout, stepper->change, cell, rate);
  return peak;
}

static double set_initial(sw_stepper *stepper, const sw_initial *initial, sw_error *error) {
  const sw_layout *layout = stepper->layout;
  double peak = 0;
#pragma omp parallel for schedule(dynamic, 16) reduction(max                                       \
                                                         : peak)                                   \
    num_threads(stepper->scratch.threads)
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    for (int lane = 0; lane < layout->batches[batch].cell_count && !sw_failed(error); lane++)
      peak = fmax(peak, set_initial_cell(stepper, initial,
                                         layout->cells[batch * layout->lanes + lane], error));
  sw_comm_reduce(stepper->comm, SW_MAX, &peak, 1);
  return peak;
}

static bool start_fields(sw_stepper *stepper, const sw_initial *initial, sw_error *error) {
  double peak = initial ? set_initial(stepper, initial, error) : 0;
  if (is_single(stepper) && peak == 0) {
    stepper->numbers.exponent = RESTING_EXPONENT;
  } else if (is_single(stepper) && initial && (peak > scale_slack || peak < 1 / scale_slack)) {
    stepper->numbers.exponent = fmin(-ilogb(fmin(peak, DBL_MAX)), RESTING_EXPONENT);
    set_initial(stepper, initial, error);
  }
  return sw_comm_agree(stepper->comm, error);
}

/* The load need not exist before t = 0, so Lax-Wendroff extrapolates it there. Local steps need
 * none, and find zeros. */
static void start_loads(sw_stepper *stepper, sw_error *error) {
  bool fourth = stepper->scheme == SW_LAX_WENDROFF;
  for (int64_t level = 0; level <= (fourth ? 2 : last_load(stepper)); level++)
    bring_load(stepper, level, error);
  const sw_forces *forces = &stepper->forces;
  for (int32_t slot = 0; fourth && slot < forces->count; slot++) {
    int count = forces->batches[slot].unknowns;
    void *before = sw_forces_at(forces, -1, slot); /* where level 2 stands */
    stepper->algebra->combine(count, before, 1, before, -3, sw_forces_at(forces, 1, slot));
    stepper->algebra->combine(count, before, 1, before, 3, sw_forces_at(forces, 0, slot));
  }
}

/* Reads what the initial data give directly, and returns their kinetic energy. */
static double read_initial(sw_stepper *stepper) {
  const sw_layout *layout = stepper->layout;
  double squares[2] = {0, 0};
  for (int32_t batch = 0; batch < layout->batch_count; batch++) {
    const void *value = sw_vector_batch(layout, stepper->value, batch);
    const void *change = sw_vector_batch(layout, stepper->change, batch);
    squares[0] += stepper->algebra->dot(layout->batches[batch].unknowns, value, value);
    squares[1] += stepper->algebra->dot(layout->batches[batch].unknowns, change, change);
    if (stepper->probe_rates)
      sw_probes_read(&stepper->probes, batch, change, 1 / scaled(stepper, stepper->step),
                     stepper->probe_rates);
  }
  sw_comm_reduce(stepper->comm, SW_SUM, squares, 2);
  double unit = sw_energy_unit(stepper);
  stepper->numbers.monitor.supplied =
      (is_single(stepper) ? FLT_EPSILON : DBL_EPSILON) * unit * squares[0];
  return unit * squares[1] / 2;
}

static void publish(sw_stepper *stepper) {
  sw_stepper_numbers *numbers = &stepper->numbers;
  sw_stepper_status *status = &stepper->status;
  status->level = (int64_t)numbers->level;
  status->time = numbers->level * stepper->step;
  status->kinetic = numbers->now.kinetic;
  status->potential = numbers->now.potential;
  status->total = status->kinetic + status->potential;
  status->work = numbers->now.work;
  status->dissipated = numbers->now.dissipated;
  status->initial = numbers->initial;
  double imbalance = fabs(status->total - status->initial - status->work + status->dissipated);
  numbers->largest_total = fmax(numbers->largest_total, fabs(status->total));
  numbers->largest_imbalance = fmax(numbers->largest_imbalance, imbalance);
  status->balance_error =
      numbers->largest_total > 0 ? numbers->largest_imbalance / numbers->largest_total : 0;
}

bool sw_stepper_start(sw_stepper *stepper, const sw_initial *initial, sw_error *error) {
  if (!start_fields(stepper, initial, error))
    return false;
  start_loads(stepper, error);
  double kinetic = read_initial(stepper);
  if (stepper->scheme == SW_LAX_WENDROFF)
    sw_leap_correct_start(stepper);
  if (!sw_leap(stepper, error))
    return false;
  sw_stepper_numbers *numbers = &stepper->numbers;
  const sw_energies *mid = &numbers->mid;
  numbers->initial = mid->kinetic + mid->potential - mid->work + mid->dissipated;
  numbers->now = (sw_energies){.kinetic = kinetic, .potential = numbers->initial - kinetic};
  publish(stepper);
  return true;
}

bool sw_stepper_advance(sw_stepper *stepper, sw_error *error) {
  sw_stepper_numbers *numbers = &stepper->numbers;
  sw_energies before = numbers->mid;
  const sw_energies *after = &numbers->mid;
  numbers->level++;
  bring_load(stepper, last_load(stepper), error);
  if (!sw_leap(stepper, error))
    return false;
  numbers->now = (sw_energies){
      (before.kinetic + after->kinetic) / 2, (before.potential + after->potential) / 2,
      (before.work + after->work) / 2, (before.dissipated + after->dissipated) / 2};
  publish(stepper);
  sw_watched_state state = {.op = stepper->op,
                            .filter = stepper->filter,
                            .step = stepper->step,
                            .value = stepper->value,
                            .change = stepper->change,
                            .kinetic = after->kinetic,
                            .total = after->kinetic + after->potential};
  return sw_monitor_check(&numbers->monitor, &state, &stepper->status, error);
}

const sw_stepper_status *sw_stepper_now(const sw_stepper *stepper) {
  return &stepper->status;
}

void sw_stepper_value(const sw_stepper *stepper, sw_index cell, double *unknowns) {
  double change[SW_MAX_COMPONENTS * SW_MAX_BASIS_SIZE];
  sw_vector_get(stepper->layout, stepper->value, cell, unknowns);
  sw_vector_get(stepper->layout, stepper->change, cell, change);
  int count = sw_cell_unknowns(sw_operator_space(stepper->op), cell);
  double scale = 1 / scaled(stepper, 1);
  for (int k = 0; k < count; k++)
    unknowns[k] = scale * (unknowns[k] - change[k]);
}

void sw_stepper_save_numbers(const sw_stepper *stepper, double numbers[SW_STEPPER_NUMBERS]) {
  memcpy(numbers, &stepper->numbers, sizeof stepper->numbers);
}

void sw_stepper_save_cell(const sw_stepper *stepper, int field, sw_index cell, double *unknowns) {
  sw_vector_get(stepper->layout, field ? stepper->change : stepper->value, cell, unknowns);
}

void sw_stepper_restore_cell(sw_stepper *stepper, int field, sw_index cell,
                             const double *unknowns) {
  sw_vector_set(stepper->layout, field ? stepper->change : stepper->value, cell, unknowns);
}

bool sw_stepper_resume(sw_stepper *stepper, const double numbers[SW_STEPPER_NUMBERS],
                       sw_error *error) {
  memcpy(&stepper->numbers, numbers, sizeof stepper->numbers);
  double level = stepper->numbers.level;
  if (!(level >= 0 && level < 0x1p53 && fabs(stepper->numbers.exponent) < DBL_MAX_EXP))
    return sw_fail(error, SW_BAD_INPUT, "the checkpoint's time level or scale is damaged");
  if (stepper->loaded)
    refill_loads(stepper, last_load(stepper), error);
  publish(stepper);
  return sw_comm_agree(stepper->comm, error);
}
