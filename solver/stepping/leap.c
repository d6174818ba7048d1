/* One step, in the sinks of the filter's sweeps. With the filtered force F - K(u + y) as `push`,
 *
 *     change⁺ = change⁻ + push - 2·loss,    u⁺ = u + change⁺.
 *
 * Up to the factor Δt², the energy between the levels is ½ change⁺·change⁺ + ½ u⁺·K(u + y). A step
 * adds F·mean + ½(F⁻·y - F·y⁻) to it and takes 2·loss·mean, where `mean` is that of both changes.
 * The terms in y come from the filter's symmetry, and spare us filtering the load on its own. */
#include "solver/stepping/state.h"

static int64_t level_of(const sw_stepper *stepper) {
  return (int64_t)stepper->numbers.level;
}

static int unknowns_of(const sw_stepper *stepper, int32_t batch) {
  return stepper->layout->batches[batch].unknowns;
}

/* The load `ahead` levels on, or null if the batch has none. */
static const void *load_at(const sw_stepper *stepper, int32_t batch, int ahead) {
  int32_t slot = stepper->forces.slots[batch];
  return slot == SW_NONE ? NULL : sw_forces_at(&stepper->forces, level_of(stepper) + ahead, slot);
}

static double true_scale(const sw_stepper *stepper) {
  return ldexp(1, -(int)stepper->numbers.exponent);
}

static void add_load(void *context, int32_t batch, void *force) {
  const sw_stepper *stepper = context;
  const void *load = load_at(stepper, batch, 0);
  if (load)
    stepper->algebra->combine(unknowns_of(stepper, batch), force, 1, force, 1, load);
}

static void weigh_shift(void *context, int32_t batch, void *shift) {
  const sw_stepper *stepper = context;
  if (!load_at(stepper, batch, 0))
    return;
  int count = unknowns_of(stepper, batch);
  sw_rare_sums *sums = &stepper->rare_sums[stepper->rare_slots[batch]];
  if (level_of(stepper) > 0)
    sums->earlier_load_shift += stepper->algebra->dot(count, load_at(stepper, batch, -1), shift);
  sums->later_load_shift += stepper->algebra->dot(count, load_at(stepper, batch, 1), shift);
}

/* Lax-Wendroff's load has Δt²F''/12 in it, unfiltered. Adds that to the push too. */
static const void *whole_load(const sw_stepper *stepper, int32_t batch, void *push) {
  const void *load = load_at(stepper, batch, 0);
  if (!load || stepper->scheme != SW_LAX_WENDROFF)
    return load;
  const sw_batch_algebra *algebra = stepper->algebra;
  int count = unknowns_of(stepper, batch);
  void *whole = sw_scratch_part(&stepper->scratch, SW_SCRATCH_LOAD);
  algebra->combine(count, whole, 1, load_at(stepper, batch, -1), 1, load_at(stepper, batch, 1));
  algebra->combine(count, whole, 1.0 / 12, whole, -2.0 / 12, load);
  algebra->combine(count, push, 1, push, 1, whole);
  algebra->combine(count, whole, 1, whole, 1, load);
  return whole;
}

/* Takes the loss from the push and returns it, or null if the batch has none. */
static const void *damp(const sw_stepper *stepper, int32_t batch, const void *change, void *push) {
  if (!sw_damping_touches(stepper->damping, batch))
    return NULL;
  int count = unknowns_of(stepper, batch);
  void *undamped = sw_scratch_part(&stepper->scratch, SW_SCRATCH_MEAN);
  void *loss = sw_scratch_part(&stepper->scratch, SW_SCRATCH_LOSS);
  stepper->algebra->combine(count, undamped, 1, change, 0.5, push);

  sw_damping_loss(stepper->damping, batch, undamped, loss,
                  sw_scratch_part(&stepper->scratch, SW_SCRATCH_DAMPING));
  stepper->algebra->combine(count, push, 1, push, -2, loss);
  return loss;
}

static void read_rates(const sw_stepper *stepper, int32_t batch, const void *mean) {
  sw_probes_read(&stepper->probes, batch, mean, true_scale(stepper) / stepper->step,
                 stepper->probe_rates);
}

static void finish_rare(const sw_stepper *stepper, int32_t batch, void *value, void *change,
                        void *push) {
  const sw_batch_algebra *algebra = stepper->algebra;
  int count = unknowns_of(stepper, batch);
  bool starting = level_of(stepper) == 0;
  double share = starting ? 0.5 : 1; /* of a step */
  const void *load = whole_load(stepper, batch, push);
  const void *loss = damp(stepper, batch, change, push);
  if (starting)
    algebra->combine(count, push, share, push, 0, push);
  void *mean = stepper->mean ? sw_vector_batch(stepper->layout, stepper->mean, batch)
                             : sw_scratch_part(&stepper->scratch, SW_SCRATCH_MEAN);
  algebra->combine(count, mean, 1, change, 0.5, push);
  if (sw_probes_in(&stepper->probes, batch)) {
    sw_probes_read(&stepper->probes, batch, value, true_scale(stepper), stepper->probe_values);
    if (stepper->probe_rates && !stepper->mean && !starting)
      read_rates(stepper, batch, mean);
  }

  double *sums = stepper->sums[batch];
  algebra->leap(count, value, change, push, sums);
  sums[1] /= share;
  if (load) {
    stepper->rare_sums[stepper->rare_slots[batch]].work = share * algebra->dot(count, load, mean);
    sums[1] -= algebra->dot(count, load, value);
  }
  if (loss) {
    stepper->rare_sums[stepper->rare_slots[batch]].dissipated =
        2 * share * algebra->dot(count, loss, mean);
    sums[1] += 2 * algebra->dot(count, loss, value);
  }
}

static void finish(void *context, int32_t batch, void *push) {
  const sw_stepper *stepper = context;
  void *value = sw_vector_batch(stepper->layout, stepper->value, batch);
  void *change = sw_vector_batch(stepper->layout, stepper->change, batch);
  if (stepper->rare_slots[batch] != SW_NONE || stepper->mean || stepper->numbers.level == 0)
    finish_rare(stepper, batch, value, change, push);
  else
    stepper->algebra->leap(unknowns_of(stepper, batch), value, change, push, stepper->sums[batch]);
}

/* Turns -K·Δt·u' into Δt³u''' by adding the load's centred difference. */
static void complete_third_derivative(const sw_stepper *stepper, int32_t batch, void *result) {
  if (!load_at(stepper, batch, 0))
    return;
  int count = unknowns_of(stepper, batch);
  stepper->algebra->combine(count, result, 1, result, 0.5, load_at(stepper, batch, 1));
  stepper->algebra->combine(count, result, 1, result, -0.5, load_at(stepper, batch, -1));
}

static void read_fourth_order_rates(void *context, int32_t batch, void *result) {
  const sw_stepper *stepper = context;
  if (!sw_probes_in(&stepper->probes, batch))
    return;
  complete_third_derivative(stepper, batch, result);
  stepper->algebra->combine(unknowns_of(stepper, batch), result, -1.0 / 6, result, 1,
                            sw_vector_batch(stepper->layout, stepper->mean, batch));
  read_rates(stepper, batch, result);
}

static void correct_change(void *context, int32_t batch, void *result) {
  const sw_stepper *stepper = context;
  void *change = sw_vector_batch(stepper->layout, stepper->change, batch);
  complete_third_derivative(stepper, batch, result);
  stepper->algebra->combine(unknowns_of(stepper, batch), change, 1, change, 1.0 / 6, result);
}

void sw_leap_correct_start(sw_stepper *stepper) {
  sw_filter_run_plain(stepper->filter, stepper->step, stepper->change, correct_change, stepper);
}

/* In a fixed order, so that threads change no bit. One reduction also tells of any rank's failure.
 */
static bool add_up(sw_stepper *stepper, sw_error *error) {
  double squares = 0, products = 0;
  for (int32_t batch = 0; batch < stepper->layout->batch_count; batch++) {
    squares += stepper->sums[batch][0];
    products += stepper->sums[batch][1];
  }
  sw_rare_sums rare = {0};
  for (int32_t slot = 0; slot < stepper->rare_count; slot++) {
    sw_rare_sums *own = &stepper->rare_sums[slot];
    rare.work += own->work + own->earlier_load_shift / 2;
    rare.dissipated += own->dissipated;
    rare.later_load_shift += own->later_load_shift;
    *own = (sw_rare_sums){0};
  }
  enum { KINETIC, POTENTIAL, WORK, DISSIPATED, EARLY_WORK, FAILURES, COUNT };
  double totals[COUNT] = {squares / 2,     -products / 2,         rare.work,
                          rare.dissipated, rare.later_load_shift, sw_failed(error)};
  sw_comm_reduce(stepper->comm, SW_SUM, totals, COUNT);
  if (totals[FAILURES] > 0)
    return sw_comm_agree(stepper->comm, error);

  double unit = sw_energy_unit(stepper);
  sw_stepper_numbers *numbers = &stepper->numbers;
  numbers->mid.kinetic = unit * totals[KINETIC];
  numbers->mid.potential = unit * totals[POTENTIAL];
  numbers->mid.work += unit * totals[WORK] - numbers->early_work / 2;
  numbers->mid.dissipated += unit * totals[DISSIPATED];
  numbers->early_work = unit * totals[EARLY_WORK];
  return true;
}

bool sw_leap(sw_stepper *stepper, sw_error *error) {
  bool loads = stepper->forces.count > 0;
  sw_filter_sinks sinks = {loads ? add_load : NULL, loads ? weigh_shift : NULL, finish, stepper};
  sw_filter_run(stepper->filter, stepper->step, stepper->value, stepper->change, &sinks);
  if (stepper->mean && level_of(stepper) > 0)
    sw_filter_run_plain(stepper->filter, stepper->step, stepper->mean, read_fourth_order_rates,
                        stepper);
  return add_up(stepper, error);
}
