/* The materials' damping and the absorbing faces, as D in u'' + Du' + Bu = f. They are centred in
 * time, so each cell solves for its own loss, and the step's limit does not change. Below, D stands
 * for Δt times that.
 *
 * Lax-Wendroff keeps its limit only if these cells have the further mass τD. So that this does not
 * reflect waves, the loss acts on the mean change as it was a time τ before:
 *
 *     force = -Dj,    j + τ(lagged⁺ - lagged) = mean,    j = (lagged⁺ + lagged)/2.
 *
 * The two cancel to second order. This dissipates j·Dj, and stores τ/2 lagged·D lagged. */
#include "kernels/space/absorbing.h"
#include "solver/stepping/losses/losses.h"
#include "solver/stepping/term.h"

enum { SCRATCH_INPUT, SCRATCH_FORCE, SCRATCH_WORK, SCRATCH_PARTS = SCRATCH_WORK + 3 };

/* j = κ·mean + (1 - κ)·lagged. Stability needs τ ≥ κ/6, and the cell solves with I + βD. */
#define TAU (2.0 / 15)
#define KAPPA (1 / (1 + 2 * TAU))
#define BETA (KAPPA / 2 + TAU)

typedef struct {
  sw_losses solved;
  sw_losses plain; /* D itself, where there is a lag */
} damping;

static int lag_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  const sw_space_cell *own = &space->cells[cell];
  bool loses = own->damped || own->damping_varies || sw_absorbing_sides(space, cell) ||
               space->mesh->cells[cell].beyond;
  return options->scheme->depth > 0 && loses ? sw_cell_unknowns(space, cell) : 0;
}

/* With a lag, there is the momentum too. */
static double bytes(const sw_space *space, const sw_stepper_options *options, size_t scalar_size) {
  double unknowns = 0, scalars = sw_losses_scalars(space);
  bool lags = false;
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    unknowns += sw_cell_unknowns(space, cell);
    lags = lags || lag_length(space, options, cell) > 0;
  }
  return (lags ? 2 * scalars + unknowns : scalars) * (double)scalar_size;
}

static void init(sw_term *term, sw_error *error) {
  sw_motion *motion = term->motion;
  damping *own = term->own;
  double step = motion->options.step;
  motion->resisted = term->fields[0] != NULL;
  if (sw_losses_init(&own->solved, motion->op, motion->resisted ? 2 * BETA * step : step, 0,
                     error) &&
      motion->resisted)
    sw_losses_init(&own->plain, motion->op, 2 * step, BETA, error);
}

static void clear(sw_term *term) {
  damping *own = term->own;
  sw_losses_clear(&own->solved);
  sw_losses_clear(&own->plain);
}

static bool touches(const sw_term *term, int32_t batch) {
  return sw_losses_touch(&((const damping *)term->own)->solved, batch);
}

static void *lagged_in(const sw_term *term, int32_t batch) {
  return sw_vector_batch(&term->fields[0]->layout, term->fields[0]->vector, batch);
}

/* The lag starts level with the change. */
static const void *lagged_before(const sw_term *term, const sw_batch_step *step) {
  return step->share < 1 ? step->change : lagged_in(term, step->batch);
}

static void *loss_of(const sw_term *term, const sw_losses *losses, int32_t batch,
                     const void *input) {
  void *loss = sw_term_scratch(term, SCRATCH_FORCE);
  sw_losses_apply(losses, batch, input, loss, sw_term_scratch(term, SCRATCH_WORK));
  return loss;
}

static const void *resist(const sw_term *term, const sw_batch_step *step) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  void *undamped = sw_term_scratch(term, SCRATCH_INPUT);
  bool lags = term->motion->resisted;
  algebra->combine(step->count, undamped, lags ? -KAPPA / BETA : -2, step->change, -1, step->push);
  if (lags)
    algebra->combine(step->count, undamped, 1, undamped, (KAPPA - 1) / BETA,
                     lagged_before(term, step));
  const void *force = loss_of(term, &((const damping *)term->own)->solved, step->batch, undamped);
  algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

static void settle_lag(const sw_term *term, const sw_batch_step *step, sw_term_energy *energy) {
  const sw_motion *motion = term->motion;
  const sw_batch_algebra *algebra = motion->algebra;
  const sw_losses *plain = &((const damping *)term->own)->plain;
  void *momentum = sw_vector_batch(motion->layout, motion->momentum, step->batch);
  int count = step->count;
  if (step->share < 1)
    algebra->combine(count, momentum, 1, momentum, TAU,
                     loss_of(term, plain, step->batch, step->change));

  void *j = sw_term_scratch(term, SCRATCH_INPUT), *lagged = lagged_in(term, step->batch);
  const void *before = lagged_before(term, step);
  algebra->combine(count, j, KAPPA, step->mean, 1 - KAPPA, before);
  if (step->share < 1) /* the mean has only half of the push */
    algebra->combine(count, j, 1, j, KAPPA / 2, step->push);
  const void *loss = loss_of(term, plain, step->batch, j);
  algebra->combine(count, momentum, 1, momentum, -step->share, loss);
  energy->dissipated += step->share * algebra->dot(count, loss, j);
  algebra->combine(count, lagged, 2 * step->share, j, 1 - 2 * step->share, before);
  energy->stored +=
      TAU / 2 * algebra->dot(count, loss_of(term, plain, step->batch, lagged), lagged);
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  if (term->motion->resisted)
    settle_lag(term, step, energy);
  else
    energy->dissipated -= step->share * term->motion->algebra->dot(step->count, force, step->mean);
}

/* The slope is -D times the second difference, which is not known before the first step. */
static void slope(const sw_term *term, int32_t batch, void *sum) {
  const sw_motion *motion = term->motion;
  if (motion->step_index == 0)
    return;
  sw_batch_step step = sw_step_of_batch(motion, batch, sw_term_scratch(term, SCRATCH_INPUT));
  motion->algebra->combine(step.count, step.push, 2, step.change, -2,
                           sw_vector_batch(motion->layout, motion->mean, batch));
  motion->algebra->combine(step.count, sum, 1, sum, -1,
                           loss_of(term, &((const damping *)term->own)->plain, batch, step.push));
}

const sw_term_kind sw_damping_term = {.fields = {{"lagged_change", lag_length, false}},
                                      .own_size = sizeof(damping),
                                      .scratch_parts = SCRATCH_PARTS,
                                      .bytes = bytes,
                                      .init = init,
                                      .clear = clear,
                                      .touches = touches,
                                      .resist = resist,
                                      .settle = settle,
                                      .slope = slope};
