/* The work is done in the sinks of the filter's sweeps, while a batch is in the cache. The push is
 * the filtered force F - K(u + y), and whatever the terms add after that.
 *
 * Up to the factor Δt², the energy between two steps is ½ change⁺·change⁺ + ½ u⁺·K(u + y), and what
 * the terms store. A force adds its product with the mean of the changes before and after. */
#include "solver/stepping/leap.h"

#include "kernels/support/denormals.h"
#include "kernels/support/memory.h"
#include "solver/stepping/momentum.h"
#include "solver/stepping/rates.h"

#include <stdlib.h>
#include <string.h>

static sw_term_energy *energy_of(const sw_leap *leap, int32_t batch) {
  return &leap->terms.touched[leap->terms.slots[batch]].energy;
}

static void add_forces(void *context, int32_t batch, void *force) {
  const sw_leap *leap = context;
  unsigned terms = sw_terms_in(&leap->terms, batch);
  for (const sw_term *term; (term = sw_next_term(&leap->terms, &terms));)
    if (term->kind->force)
      term->kind->force(term, batch, force);
}

static void show_shift(void *context, int32_t batch, void *shift) {
  const sw_leap *leap = context;
  unsigned terms = sw_terms_in(&leap->terms, batch);
  for (const sw_term *term; (term = sw_next_term(&leap->terms, &terms));)
    if (term->kind->shift)
      term->kind->shift(term, batch, shift, energy_of(leap, batch));
}

/* Completes the push, and fills in each term's force, by the term's number. With a momentum, the
 * explicit ones have gone into it midway. */
static void gather_push(const sw_leap *leap, const sw_batch_step *step, const void **forces) {
  const sw_term_list *list = &leap->terms;
  sw_batch_step explicit = *step;
  if (leap->motion.momentum)
    explicit.push = sw_scratch_part(&leap->motion.scratch, SW_SCRATCH_SPARE);
  sw_terms_push(list, &explicit, forces);
  sw_terms_resist(list, step, leap->motion.momentum ? NULL : forces);
}

static void move(const sw_leap *leap, int32_t batch, double share, void *push) {
  const sw_motion *motion = &leap->motion;
  const sw_layout *layout = motion->layout;
  int count = layout->batches[batch].unknowns;
  void *value = sw_vector_batch(layout, motion->value, batch);
  void *change = sw_vector_batch(layout, motion->change, batch);
  double *sums = leap->sums[batch];
  if (motion->momentum) {
    motion->algebra->leap_with_momentum(count, value, change, push,
                                        sw_vector_batch(layout, motion->momentum, batch), share,
                                        sw_filter_midway(leap->filter, batch), sums);
    return;
  }
  motion->algebra->leap(count, value, change, push, sums);
  sums[1] /= share;
}

static void finish_with_terms(const sw_leap *leap, int32_t batch, void *push) {
  const sw_motion *motion = &leap->motion;
  const sw_batch_algebra *algebra = motion->algebra;
  const sw_term_list *list = &leap->terms;
  sw_batch_step step = sw_step_of_batch(motion, batch, push);
  bool first = step.share < 1;
  const void *forces[SW_MAX_TERMS] = {0};
  gather_push(leap, &step, forces);
  if (first)
    algebra->combine(step.count, push, step.share, push, 0, push);
  void *mean = motion->mean ? sw_vector_batch(motion->layout, motion->mean, batch)
                            : sw_scratch_part(&motion->scratch, SW_SCRATCH_MEAN);
  unsigned terms = sw_terms_in(list, batch);
  if (motion->mean || terms & list->settling)
    algebra->combine(step.count, mean, 1, step.change, 0.5, push);
  step.mean = mean;
  for (const sw_term *term; (term = sw_next_term(list, &terms));)
    if (term->kind->settle)
      term->kind->settle(term, &step, forces[term - list->terms], energy_of(leap, batch));
  if (!motion->mean && !first)
    sw_show_rate(leap, batch, mean);

  move(leap, batch, step.share, push);
  for (int t = 0; t < list->count; t++)
    if (forces[t])
      leap->sums[batch][1] -= algebra->dot(step.count, forces[t], step.value);
}

static void finish(void *context, int32_t batch, void *push) {
  const sw_leap *leap = context;
  const sw_layout *layout = leap->motion.layout;
  int32_t slot = leap->terms.slots[batch];
  if (slot != SW_NONE && leap->terms.touched[slot].held)
    memcpy(leap->terms.touched[slot].held, push,
           (size_t)(layout->batches[batch].unknowns * layout->lanes) * layout->scalar_size);
  else if (slot != SW_NONE || leap->motion.mean || leap->motion.step_index == 0)
    finish_with_terms(leap, batch, push);
  else
    move(leap, batch, 1, push);
}

static void finish_waiting(const sw_leap *leap) {
  const sw_term_list *list = &leap->terms;
#pragma omp parallel num_threads(sw_scratch_team(&leap->motion.scratch)) if (list->waiting_count > \
                                                                             8)
  {
    sw_float_mode mode = sw_flush_denormals();
#pragma omp for schedule(static)
    for (int32_t k = 0; k < list->waiting_count; k++)
      finish_with_terms(leap, list->waiting[k], list->touched[list->slots[list->waiting[k]]].held);
    sw_restore_float_mode(mode);
  }
}

/* In a fixed order, so that threads change no bit. One reduction also tells of any rank's failure.
 */
static bool add_up(sw_leap *leap, const sw_term_energy *followed, sw_error *error) {
  enum { KINETIC, POTENTIAL, WORK, DISSIPATED, WORK_AHEAD, FAILURES, COUNT };
  double totals[COUNT] = {[POTENTIAL] = followed->stored,
                          [DISSIPATED] = followed->dissipated,
                          [FAILURES] = sw_failed(error)};
  for (int32_t batch = 0; batch < leap->motion.layout->batch_count; batch++) {
    totals[KINETIC] += leap->sums[batch][0] / 2;
    totals[POTENTIAL] -= leap->sums[batch][1] / 2;
  }
  for (int32_t slot = 0; slot < leap->terms.touched_count; slot++) {
    sw_term_energy *own = &leap->terms.touched[slot].energy;
    totals[POTENTIAL] += own->stored;
    totals[WORK] += own->work;
    totals[DISSIPATED] += own->dissipated;
    totals[WORK_AHEAD] += own->work_ahead;
    *own = (sw_term_energy){0};
  }
  sw_comm_reduce(leap->motion.comm, SW_SUM, totals, COUNT);
  if (totals[FAILURES] > 0)
    return sw_comm_agree(leap->motion.comm, error);

  double unit = sw_energy_unit(&leap->motion);
  leap->mid.kinetic = unit * totals[KINETIC];
  leap->mid.potential = unit * totals[POTENTIAL];
  leap->mid.work += unit * totals[WORK] - leap->work_ahead / 2;
  leap->mid.dissipated += unit * totals[DISSIPATED];
  leap->work_ahead = unit * totals[WORK_AHEAD];
  return true;
}

bool sw_leap_take(sw_leap *leap, sw_error *error) {
  const sw_motion *motion = &leap->motion;
  bool forces = leap->terms.forces;
  sw_filter_sinks sinks = {forces ? add_forces : NULL, forces ? show_shift : NULL, finish, leap,
                           motion->momentum ? sw_momentum_midway : NULL};
  sw_terms_prepare(&leap->terms);
  sw_filter_run(leap->filter, motion->options.step, motion->value, motion->change, &sinks);
  sw_term_energy followed = {0};
  sw_terms_follow(&leap->terms, &followed);
  if (leap->terms.waiting_count > 0)
    finish_waiting(leap);
  sw_show_corrected_rates(leap);
  return add_up(leap, &followed, error);
}

bool sw_leap_init(sw_leap *leap, const sw_operator *op, const sw_stepper_options *options,
                  sw_error *error) {
  sw_motion *motion = &leap->motion;
  *motion = (sw_motion){.op = op,
                        .space = sw_operator_space(op),
                        .layout = sw_operator_layout(op),
                        .algebra = sw_operator_algebra(op),
                        .comm = sw_operator_space(op)->mesh->comm,
                        .options = *options};
  leap->filter = sw_filter_create(op, 0, options->scheme->depth, error);
  if (!leap->filter)
    return false;
  motion->filtered = sw_filter_depth(leap->filter) > 0;
  const sw_cell_data *value = sw_motion_add_field(motion, "value", NULL, error);
  const sw_cell_data *change = sw_motion_add_field(motion, "change", NULL, error);
  motion->value = value ? value->vector : NULL;
  motion->change = change ? change->vector : NULL;
  if (options->rates && options->scheme->rate_error != 0)
    leap->motion.mean = sw_vector_create(op, error);
  leap->sums = sw_alloc(motion->layout->batch_count, sizeof *leap->sums, error);
  if (!sw_terms_init(&leap->terms, motion, SW_LEAP_SCRATCH, error))
    return false;
  for (const sw_term *term = leap->terms.terms; term < leap->terms.terms + leap->terms.count;
       term++)
    for (int f = 0; f < SW_MAX_TERM_FIELDS; f++)
      sw_filter_also_fetch(leap->filter, term->elsewhere >> f & 1 ? NULL : term->fields[f]);
  const sw_cell_data *momentum =
      motion->resisted ? sw_motion_add_field(motion, "momentum", NULL, error) : NULL;
  motion->momentum = momentum ? momentum->vector : NULL;
  return sw_comm_agree(motion->comm, error);
}

void sw_leap_clear(sw_leap *leap) {
  sw_terms_clear(&leap->terms);
  sw_motion_clear(&leap->motion);
  sw_filter_free(leap->filter);
  free(leap->sums);
}
