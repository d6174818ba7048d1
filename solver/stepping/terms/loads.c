/* The load F = Δt²f, which goes through the filter. Its work in a step is
 *
 *     F·mean + ½(F⁻·y - F·y⁻),
 *
 * where the terms in the shift y come from the filter's symmetry, and spare us filtering the load
 * on its own. So a filtered scheme keeps the loads of three steps.
 *
 * For the work in joules, it also sums the load over time. */
#include "kernels/support/memory.h"
#include "solver/stepping/forces.h"
#include "solver/stepping/term.h"

#include <stdlib.h>

/* Its numbers, in true units: the integral's work up to the step, and its gain in a step there. */
enum { WORK, GAIN };

typedef struct {
  sw_forces forces;
  double *gains; /* by slot, if that work is counted */
  bool anywhere; /* on any rank */
} loads;

static int by_index(const void *a, const void *b) {
  return *(const sw_index *)a - *(const sw_index *)b;
}

static int sum_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  const sw_load *load = &options->load;
  bool loaded = options->joules && (load->cells ? bsearch(&cell, load->cells, (size_t)load->count,
                                                          sizeof cell, by_index) != NULL
                                                : cell < load->count);
  return loaded ? sw_cell_unknowns(space, cell) : 0;
}

static double bytes(const sw_space *space, const sw_stepper_options *options, size_t scalar_size) {
  double unknowns = (double)space->global_unknowns / (double)space->mesh->global_cell_count;
  return (options->scheme->depth > 0 ? SW_MAX_KEPT_STEPS : 1) * unknowns * options->load.count *
         (double)scalar_size;
}

static void init(sw_term *term, sw_error *error) {
  const sw_motion *motion = term->motion;
  loads *own = term->own;
  int64_t anywhere = motion->options.load.count > 0;
  sw_comm_reduce_integers(motion->comm, SW_MAX, &anywhere, 1);
  own->anywhere = anywhere;
  sw_forces_init(&own->forces, motion->layout, &motion->options.load,
                 motion->filtered ? SW_MAX_KEPT_STEPS : 1, error);
  own->gains = sw_new(double, own->forces.count, error);
}

static void clear(sw_term *term) {
  sw_forces_clear(&((loads *)term->own)->forces);
  free(((loads *)term->own)->gains);
}

static double fill(sw_term *term, int64_t step_index, sw_error *error) {
  const sw_motion *motion = term->motion;
  double step = motion->options.step;
  return sw_forces_fill(&((loads *)term->own)->forces, step_index, step,
                        sw_motion_scaled(motion, step * step), &motion->scratch, error);
}

/* Fills all the kept steps up to `last`. */
static void refill(sw_term *term, int64_t last, sw_error *error) {
  int kept = ((const loads *)term->own)->forces.kept;
  for (int64_t step_index = last; step_index >= 0 && step_index > last - kept; step_index--)
    fill(term, step_index, error);
}

static void bring(sw_term *term, int64_t step_index, sw_error *error) {
  if (sw_motion_make_room(term->motion, fill(term, step_index, error)))
    refill(term, step_index, error);
}

/* The load need not exist before t = 0, so a scheme that takes its curvature extrapolates it there.
 * Local steps need none, and find zeros. */
static void start(sw_term *term, sw_error *error) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  const sw_forces *forces = &((const loads *)term->own)->forces;
  bool curved = term->motion->options.scheme->load_curvature != 0;
  for (int64_t step_index = 0; step_index <= (curved ? 2 : forces->kept / 2); step_index++)
    bring(term, step_index, error);
  for (int32_t slot = 0; curved && slot < forces->count; slot++) {
    int count = forces->batches[slot].unknowns;
    *sw_forces_silent(forces, -1, slot) = false;
    void *before = sw_forces_at(forces, -1, slot); /* where step 2 stands */
    algebra->combine(count, before, 1, before, -3, sw_forces_at(forces, 1, slot));
    algebra->combine(count, before, 1, before, 3, sw_forces_at(forces, 0, slot));
  }
}

static void supply(sw_term *term, sw_occasion occasion, sw_error *error) {
  const loads *own = term->own;
  int64_t last = term->motion->step_index + own->forces.kept / 2;
  if (!own->anywhere)
    return;
  if (occasion == SW_NEXT_STEP)
    bring(term, last, error);
  else if (occasion == SW_RESUMED)
    refill(term, last, error);
  else
    start(term, error);
  term->motion->status.integral_work = term->numbers[WORK];
}

static bool touches(const sw_term *term, int32_t batch) {
  return ((const loads *)term->own)->forces.slots[batch] != SW_NONE;
}

static const void *load_at(const sw_term *term, int32_t batch, int ahead) {
  const sw_forces *forces = &((const loads *)term->own)->forces;
  return sw_forces_at(forces, term->motion->step_index + ahead, forces->slots[batch]);
}

static int count_in(const sw_term *term, int32_t batch) {
  return term->motion->layout->batches[batch].unknowns;
}

static bool is_silent(const sw_term *term, int32_t batch) {
  const sw_forces *forces = &((const loads *)term->own)->forces;
  return *sw_forces_silent(forces, term->motion->step_index, forces->slots[batch]);
}

static void force(const sw_term *term, int32_t batch, void *sum) {
  if (!is_silent(term, batch))
    term->motion->algebra->combine(count_in(term, batch), sum, 1, sum, 1, load_at(term, batch, 0));
}

static void shift(const sw_term *term, int32_t batch, const void *y, sw_term_energy *energy) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  if (term->motion->step_index > 0)
    energy->work += algebra->dot(count_in(term, batch), load_at(term, batch, -1), y) / 2;
  energy->work_ahead += algebra->dot(count_in(term, batch), load_at(term, batch, 1), y);
}

/* The load's curvature does not go through the filter. */
static const void *push(const sw_term *term, const sw_batch_step *step) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  const void *load = load_at(term, step->batch, 0);
  double weight = term->motion->options.scheme->load_curvature;
  if (weight == 0)
    return is_silent(term, step->batch) ? NULL : load;
  void *whole = sw_term_scratch(term, 0);
  algebra->combine(step->count, whole, 1, load_at(term, step->batch, -1), 1,
                   load_at(term, step->batch, 1));
  algebra->combine(step->count, whole, weight, whole, -2 * weight, load);
  algebra->combine(step->count, step->push, 1, step->push, 1, whole);
  algebra->combine(step->count, whole, 1, whole, 1, load);
  return whole;
}

/* The load's integral is its sum, less half of the last and the slope's correction. */
static double integral_gain(const sw_term *term, const sw_batch_step *step) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  void *sum = sw_cell_data_part(term->fields[0], step->batch, 0);
  double last = 0;
  if (!is_silent(term, step->batch)) {
    algebra->combine(step->count, sum, 1, sum, step->share, load_at(term, step->batch, 0));
    last = algebra->dot(step->count, load_at(term, step->batch, 0), step->value) / 2;
  }
  for (int ahead = -1; term->motion->options.scheme->order > 2 && ahead <= 1; ahead += 2)
    last += ahead * algebra->dot(step->count, load_at(term, step->batch, ahead), step->value) / 24;
  return algebra->dot(step->count, sum, step->value) - last;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *whole,
                   sw_term_energy *energy) {
  if (whole)
    energy->work += step->share * term->motion->algebra->dot(step->count, whole, step->mean);
  const loads *own = term->own;
  if (term->fields[0])
    own->gains[own->forces.slots[step->batch]] = integral_gain(term, step);
}

static void follow(sw_term *term, sw_term_energy *energy) {
  (void)energy;
  sw_motion *motion = term->motion;
  const loads *own = term->own;
  if (!term->fields[0])
    return;
  double gain = 0;
  for (int32_t slot = 0; slot < own->forces.count; slot++)
    gain += sw_motion_true(motion, sw_motion_true(motion, own->gains[slot]));
  sw_comm_reduce(motion->comm, SW_SUM, &gain, 1);
  term->numbers[WORK] += motion->step_index > 0 ? (term->numbers[GAIN] + gain) / 2 : 0;
  term->numbers[GAIN] = gain;
  motion->status.integral_work = term->numbers[WORK];
}

static void slope(const sw_term *term, int32_t batch, void *sum) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  algebra->combine(count_in(term, batch), sum, 1, sum, 0.5, load_at(term, batch, 1));
  algebra->combine(count_in(term, batch), sum, 1, sum, -0.5, load_at(term, batch, -1));
}

const sw_term_kind sw_loads_term = {.fields = {{"summed_load", sum_length, false}},
                                    .numbers_name = "integral_work",
                                    .follow = follow,
                                    .own_size = sizeof(loads),
                                    .scratch_parts = 1,
                                    .bytes = bytes,
                                    .init = init,
                                    .clear = clear,
                                    .supply = supply,
                                    .touches = touches,
                                    .force = force,
                                    .shift = shift,
                                    .push = push,
                                    .settle = settle,
                                    .slope = slope};
