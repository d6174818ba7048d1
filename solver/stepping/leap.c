/* The work is done in the sinks of the filter's sweeps, while a batch is in the cache. The push is
 * the filtered force F - K(u + y), and whatever the terms add after that.
 *
 * Up to the factor Δt², the energy between two steps is ½ change⁺·change⁺ + ½ u⁺·K(u + y), and what
 * the terms store. A force adds its product with the mean of the changes before and after. */
#include "solver/stepping/leap.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

enum { SCRATCH_MEAN, SCRATCH_PARTS };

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

static void show_rate(const sw_leap *leap, int32_t batch, const void *rate) {
  unsigned terms = leap->motion.options.rates ? sw_terms_in(&leap->terms, batch) : 0;
  for (const sw_term *term; (term = sw_next_term(&leap->terms, &terms));)
    if (term->kind->rate)
      term->kind->rate(term, batch, rate);
}

/* Completes the push, and fills in each term's force, by the term's number. */
static void gather_push(const sw_leap *leap, const sw_batch_step *step, const void **forces) {
  const sw_term_list *list = &leap->terms;
  unsigned explicit = sw_terms_in(list, step->batch), implicit = explicit;
  for (const sw_term *term; (term = sw_next_term(list, &explicit));)
    forces[term - list->terms] = term->kind->push ? term->kind->push(term, step) : NULL;
  for (const sw_term *term; (term = sw_next_term(list, &implicit));)
    if (term->kind->resist)
      forces[term - list->terms] = term->kind->resist(term, step);
}

static void finish_with_terms(const sw_leap *leap, int32_t batch, void *value, void *change,
                              void *push) {
  const sw_motion *motion = &leap->motion;
  const sw_batch_algebra *algebra = motion->algebra;
  const sw_term_list *list = &leap->terms;
  bool first = motion->step_index == 0;
  int count = motion->layout->batches[batch].unknowns;
  sw_batch_step step = {batch, count, first ? 0.5 : 1, value, change, push, NULL};
  const void *forces[SW_MAX_TERMS] = {0};
  gather_push(leap, &step, forces);
  if (first)
    algebra->combine(count, push, step.share, push, 0, push);
  void *mean = leap->mean ? sw_vector_batch(motion->layout, leap->mean, batch)
                          : sw_scratch_part(&motion->scratch, SCRATCH_MEAN);
  algebra->combine(count, mean, 1, change, 0.5, push);
  step.mean = mean;
  unsigned terms = sw_terms_in(list, batch);
  for (const sw_term *term; (term = sw_next_term(list, &terms));)
    if (term->kind->settle)
      term->kind->settle(term, &step, forces[term - list->terms], energy_of(leap, batch));
  if (!leap->mean && !first)
    show_rate(leap, batch, mean);

  double *sums = leap->sums[batch];
  algebra->leap(count, value, change, push, sums);
  sums[1] /= step.share;
  for (int t = 0; t < list->count; t++)
    if (forces[t])
      sums[1] -= algebra->dot(count, forces[t], value);
}

static void finish(void *context, int32_t batch, void *push) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  void *value = sw_vector_batch(motion->layout, motion->value, batch);
  void *change = sw_vector_batch(motion->layout, motion->change, batch);
  if (leap->terms.slots[batch] != SW_NONE || leap->mean || motion->step_index == 0)
    finish_with_terms(leap, batch, value, change, push);
  else
    motion->algebra->leap(motion->layout->batches[batch].unknowns, value, change, push,
                          leap->sums[batch]);
}

/* Turns -K·Δt·u' into Δt³u'''. */
static void add_slopes(const sw_leap *leap, int32_t batch, void *sum) {
  unsigned terms = sw_terms_in(&leap->terms, batch);
  for (const sw_term *term; (term = sw_next_term(&leap->terms, &terms));)
    if (term->kind->slope)
      term->kind->slope(term, batch, sum);
}

static void show_corrected_rate(void *context, int32_t batch, void *result) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  if (!sw_terms_in(&leap->terms, batch))
    return;
  add_slopes(leap, batch, result);
  motion->algebra->combine(motion->layout->batches[batch].unknowns, result,
                           -motion->options.scheme->rate_error, result, 1,
                           sw_vector_batch(motion->layout, leap->mean, batch));
  show_rate(leap, batch, result);
}

static void correct_first_change(void *context, int32_t batch, void *result) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  void *change = sw_vector_batch(motion->layout, motion->change, batch);
  add_slopes(leap, batch, result);
  motion->algebra->combine(motion->layout->batches[batch].unknowns, change, 1, change,
                           motion->options.scheme->rate_error, result);
}

void sw_leap_begin(sw_leap *leap) {
  const sw_motion *motion = &leap->motion;
  for (int32_t batch = 0; batch < motion->layout->batch_count; batch++)
    show_rate(leap, batch, sw_vector_batch(motion->layout, motion->change, batch));
  if (motion->options.scheme->rate_error != 0)
    sw_filter_run_plain(leap->filter, motion->options.step, motion->change, correct_first_change,
                        leap);
}

/* In a fixed order, so that threads change no bit. One reduction also tells of any rank's failure.
 */
static bool add_up(sw_leap *leap, sw_error *error) {
  enum { KINETIC, POTENTIAL, WORK, DISSIPATED, WORK_AHEAD, FAILURES, COUNT };
  double totals[COUNT] = {[FAILURES] = sw_failed(error)};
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
  sw_filter_sinks sinks = {forces ? add_forces : NULL, forces ? show_shift : NULL, finish, leap};
  sw_terms_prepare(&leap->terms);
  sw_filter_run(leap->filter, motion->options.step, motion->value, motion->change, &sinks);
  if (leap->mean && motion->step_index > 0)
    sw_filter_run_plain(leap->filter, motion->options.step, leap->mean, show_corrected_rate, leap);
  return add_up(leap, error);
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
    leap->mean = sw_vector_create(op, error);
  leap->sums = sw_alloc(motion->layout->batch_count, sizeof *leap->sums, error);
  return sw_terms_init(&leap->terms, motion, SCRATCH_PARTS, error);
}

void sw_leap_clear(sw_leap *leap) {
  sw_terms_clear(&leap->terms);
  sw_motion_clear(&leap->motion);
  sw_filter_free(leap->filter);
  free(leap->mean);
  free(leap->sums);
}
