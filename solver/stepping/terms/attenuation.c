/* The memory of solids with a Q. With Q for Δt² times the operator of the stiffness that relaxes,
 * each mechanism adds the force z = Qζ, where ζ follows u by the trapezoidal rule. What it does
 * within the same step is part of the stepper's operator, which leaves
 *
 *     z ← a·z + b·Qu.
 *
 * The force goes through the filter, and u is then the shifted one. In a step, a mechanism
 * dissipates the square, under Q, of ζ⁺ - ζ⁻, over 4b. It stores -½z·u⁺, which the stepper counts,
 * less the gain in ζ·Qζ over 4b. A recursion of their own gives these squares, so ζ itself is not
 * kept. */
#include "kernels/space/attenuation.h"
#include "kernels/operator/sweep.h"
#include "kernels/support/memory.h"
#include "solver/stepping/term.h"

#include <stdlib.h>
#include <string.h>

enum { MEMORY, FORCE };

/* Its numbers, in true units. The first are each mechanism's ζ·Qζ. */
enum { GAINED = SW_MAX_MECHANISMS, AHEAD };

enum { SUMS = SW_MAX_MECHANISMS + 2 };

_Static_assert((int)SW_MAX_MECHANISMS <= (int)SW_MAX_FILTERS, "raise SW_MAX_FILTERS");

typedef struct {
  sw_filters filters;
  sw_sweep *sweep;      /* of Q; null if that is a multiple of the operator */
  double multiple;      /* which it then is */
  void *shifted;        /* u + y, if the scheme is filtered */
  double (*sums)[SUMS]; /* [batch_count], of advance_filters */
} attenuation;

static int force_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return cell < space->mesh->owned_count && sw_feels_relaxing(space, cell)
             ? sw_cell_unknowns(space, cell)
             : 0;
}

static int memory_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  return space->attenuation ? space->attenuation->solids.count * force_length(space, options, cell)
                            : 0;
}

/* The room that Lax-Wendroff must leave for the memory is more than a filter's levels can give. */
static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  return !local || options->scheme->depth == 0 || !space->attenuation ||
         space->attenuation->solid_count == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "a solid with a Q takes local steps or the scheme lax-wendroff, but not both. "
                 "Leave one out");
}

static void init(sw_term *term, sw_error *error) {
  const sw_motion *motion = term->motion;
  attenuation *own = term->own;
  if (!term->fields[MEMORY])
    return;
  const sw_attenuation *all = motion->space->attenuation;
  own->filters.count = all->solids.count;
  for (int l = 0; l < all->solids.count; l++) {
    double h = all->solids.rates[l] * motion->options.step / 2;
    own->filters.decays[l] = (1 - h) / (1 + h);
    own->filters.gains[l] = 2 * all->solids.weights[l] * h / ((1 + h) * (1 + h));
  }
  own->multiple = all->common_share /
                  (1 - all->common_share * sw_instant_share(&all->solids, motion->options.step));
  const sw_operator *relaxing = sw_operator_relaxing(motion->op);
  if (relaxing)
    own->sweep = sw_sweep_create(relaxing, 0, error);
  else if (motion->filtered || all->common_share == 0)
    sw_error_set(error, SW_SYSTEM, "this operator lacks the stiffness that relaxes");
  for (int f = MEMORY; own->sweep && f <= FORCE; f++)
    sw_sweep_also_fetch(own->sweep, term->fields[f]);
  term->elsewhere = !relaxing ? 0 : 1U << (motion->filtered ? FORCE : MEMORY);
  own->sums = sw_alloc(motion->layout->batch_count + 1, sizeof *own->sums, error);
  if (motion->filtered)
    own->shifted = sw_vector_create(motion->op, error);
}

static void clear(sw_term *term) {
  attenuation *own = term->own;
  sw_sweep_free(own->sweep);
  free(own->shifted);
  free(own->sums);
}

static bool touches(const sw_term *term, int32_t batch) {
  return term->fields[FORCE] && term->fields[FORCE]->layout.batches[batch].unknowns > 0;
}

static void *field_in(const sw_term *term, int field, int32_t batch) {
  return sw_vector_batch(&term->fields[field]->layout, term->fields[field]->vector, batch);
}

static void advance(const sw_term *term, sw_filters filters, int32_t batch, double weight,
                    const void *w, const void *input) {
  const sw_layout *layout = term->motion->layout;
  filters.length = layout->batches[batch].unknowns;
  term->motion->algebra->advance_filters(
      &filters, field_in(term, MEMORY, batch), field_in(term, FORCE, batch), weight, w,
      sw_vector_batch(layout, input, batch), ((const attenuation *)term->own)->sums[batch]);
}

typedef struct {
  const sw_term *term;
  sw_filters filters;
  double weight;
  void *input;
} pass;

static void take_result(void *context, int32_t batch, void *result) {
  const pass *now = context;
  if (touches(now->term, batch))
    advance(now->term, now->filters, batch, now->weight, result, now->input);
}

static void sweep(pass now, sw_sweep *of) {
  double step = now.term->motion->options.step;
  sw_sweep_run(of, step * step, now.input, NULL, take_result, &now);
}

/* Collective. In true units. */
static void add_sums(const sw_term *term, double totals[SUMS]) {
  const attenuation *own = term->own;
  memset(totals, 0, SUMS * sizeof *totals);
  for (int32_t batch = 0; batch < term->motion->layout->batch_count; batch++)
    for (int k = 0; k < own->filters.count + 2; k++)
      totals[k] += own->sums[batch][k];
  sw_comm_reduce(term->motion->comm, SW_SUM, totals, SUMS);
  for (int k = 0; k < SUMS; k++)
    totals[k] *= sw_energy_unit(term->motion);
}

/* An initial displacement has been held for long, so all has relaxed. The second pass only sets the
 * force of the step before. */
static void supply(sw_term *term, sw_occasion occasion, sw_error *error) {
  const sw_motion *motion = term->motion;
  const attenuation *own = term->own;
  if (occasion != SW_FIRST_STEP || !term->fields[MEMORY])
    return;
  sw_sweep *of = own->sweep ? own->sweep : sw_sweep_create(motion->op, 0, error);
  pass now = {term, own->filters, own->sweep ? 1 : own->multiple, motion->value};
  for (int l = 0; l < now.filters.count; l++) {
    now.filters.gains[l] /= 1 - now.filters.decays[l];
    now.filters.decays[l] = 0;
  }
  for (int round = 0; of && round < 2; round++)
    sweep(now, of);
  if (!own->sweep)
    sw_sweep_free(of);
  double totals[SUMS];
  add_sums(term, totals);
  for (int l = 0; l < now.filters.count; l++) {
    term->numbers[l] = now.filters.gains[l] * totals[l];
    term->numbers[AHEAD] += totals[l];
  }
}

static void prepare(sw_term *term) {
  const attenuation *own = term->own;
  if (own->sweep && !own->shifted)
    sweep((pass){term, own->filters, 1, term->motion->value}, own->sweep);
}

/* It comes first of the forces, so the sum is still the operator's alone. */
static void force(const sw_term *term, int32_t batch, void *sum) {
  const sw_motion *motion = term->motion;
  const attenuation *own = term->own;
  int count = motion->layout->batches[batch].unknowns;
  size_t bytes = (size_t)(count * motion->layout->lanes) * motion->layout->scalar_size;
  if (!own->sweep)
    advance(term, own->filters, batch, -own->multiple, sum, motion->value);
  if (!own->shifted) {
    motion->algebra->combine(count, sum, 1, sum, 1, field_in(term, FORCE, batch));
    return;
  }
  for (int l = 0; l < own->filters.count; l++)
    motion->algebra->combine(count, sum, 1, sum, 1,
                             (char *)field_in(term, MEMORY, batch) + (size_t)l * bytes);
  memcpy(sw_vector_batch(motion->layout, own->shifted, batch),
         sw_vector_batch(motion->layout, motion->value, batch), bytes);
}

static void shift(const sw_term *term, int32_t batch, const void *y, sw_term_energy *energy) {
  (void)energy;
  const sw_motion *motion = term->motion;
  void *shifted = sw_vector_batch(motion->layout, ((const attenuation *)term->own)->shifted, batch);
  motion->algebra->combine(motion->layout->batches[batch].unknowns, shifted, 1, shifted, 1, y);
}

static void follow(sw_term *term, sw_term_energy *energy) {
  const attenuation *own = term->own;
  if (!term->fields[MEMORY])
    return;
  if (own->shifted)
    sweep((pass){term, own->filters, 1, own->shifted}, own->sweep);
  double totals[SUMS], *numbers = term->numbers, gained = 0, ahead = 0;
  add_sums(term, totals);
  int count = own->filters.count;
  for (int l = 0; l < count; l++) {
    double a = own->filters.decays[l], b = own->filters.gains[l];
    double change = (a * a - 1) * numbers[l] + 2 * a * b * totals[l] + b * b * totals[count];
    numbers[l] += change;
    gained += change / (4 * b);
    ahead += a * totals[l] + b * totals[count];
  }
  if (sw_comm_rank(term->motion->comm) == 0) {
    double unit = sw_energy_unit(term->motion);
    energy->stored -= gained / unit;
    energy->dissipated +=
        ((numbers[AHEAD] - totals[count + 1]) / 2 + gained - numbers[GAINED]) / unit;
  }
  numbers[GAINED] = gained;
  numbers[AHEAD] = ahead;
}

const sw_term_kind sw_attenuation_term = {
    .fields = {[MEMORY] = {"memory", memory_length, false},
               [FORCE] = {"memory_force", force_length, false}},
    .numbers_name = "memory_energies",
    .own_size = sizeof(attenuation),
    .check = check,
    .init = init,
    .clear = clear,
    .supply = supply,
    .prepare = prepare,
    .follow = follow,
    .touches = touches,
    .force = force,
    .shift = shift};
