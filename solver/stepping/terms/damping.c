/* The materials' damping and the absorbing faces, as D in u'' + Du' + Bu = f. They are centred in
 * time, so each cell solves for its own loss, and the step's limit does not change. */
#include "kernels/mesh/geometry.h"
#include "kernels/space/absorbing.h"
#include "solver/stepping/losses/friction.h"
#include "solver/stepping/losses/losses.h"
#include "solver/stepping/term.h"

enum { SCRATCH_UNDAMPED, SCRATCH_FORCE, SCRATCH_WORK, SCRATCH_PARTS = SCRATCH_WORK + 2 };

/* Measured: behind a filter, a jump in damping to this σΔt reflects 0.3% of a wave too much. */
static const double most_filtered_damping = 0.5;

/* The largest σΔt that the cell's basis functions see. */
static double strongest_damping(const sw_friction *friction) {
  double most = 0;
  for (int i = 0; friction->kind != SW_FRICTION_NONE && i < friction->size; i++)
    most = fmax(most, sw_friction_entry(friction, i, i));
  return 2 * most / (1 - most);
}

static bool check_cell(const sw_space *space, const sw_stepper_options *options, sw_index cell,
                       sw_friction *friction, sw_error *error) {
  bool absorbs = sw_absorbing_sides(space, cell);
  if (!absorbs &&
      (options->step == 0 || !sw_friction_of(friction, space, cell, options->step, error) ||
       strongest_damping(friction) <= most_filtered_damping))
    return !sw_failed(error);
  double x[3];
  sw_cell_centre(space->mesh, cell, x);
  sw_short_text place = sw_point_text(x, space->mesh->dimension);
  if (absorbs)
    return sw_fail(error, SW_BAD_INPUT,
                   "the scheme %s cannot take an absorbing boundary, as near %s: it would reflect. "
                   "Use time.scheme: leapfrog, or a sponge in front of a Neumann side",
                   options->scheme->name, place.text);
  return sw_fail(
      error, SW_BAD_INPUT,
      "the scheme %s cannot take so strong a damping or conductivity as near %s, where its rate "
      "times the step is %.3g: above %g, it would reflect waves wrongly. Use time.scheme: leapfrog",
      options->scheme->name, place.text, strongest_damping(friction), most_filtered_damping);
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  sw_friction friction = {0};
  bool ok = true;
  for (sw_index cell = 0;
       ok && !options->scheme->takes_stiff_losses && cell < space->mesh->owned_count; cell++)
    ok = check_cell(space, options, cell, &friction, error);
  sw_friction_clear(&friction);
  return ok;
}

static double bytes(const sw_space *space, const sw_stepper_options *options, size_t scalar_size) {
  (void)options;
  return sw_losses_scalars(space) * (double)scalar_size;
}

static void init(sw_term *term, sw_error *error) {
  sw_losses_init(term->own, term->motion->op, term->motion->options.step, error);
}

static void clear(sw_term *term) {
  sw_losses_clear(term->own);
}

static bool touches(const sw_term *term, int32_t batch) {
  return sw_losses_touch(term->own, batch);
}

static const void *resist(const sw_term *term, const sw_batch_step *step) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  void *undamped = sw_term_scratch(term, SCRATCH_UNDAMPED);
  void *force = sw_term_scratch(term, SCRATCH_FORCE);
  /* The force is -2 times the loss of the mean change. */
  algebra->combine(step->count, undamped, -2, step->change, -1, step->push);
  sw_losses_apply(term->own, step->batch, undamped, force, sw_term_scratch(term, SCRATCH_WORK));
  algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  energy->dissipated -= step->share * term->motion->algebra->dot(step->count, force, step->mean);
}

const sw_term_kind sw_damping_term = {.own_size = sizeof(sw_losses),
                                      .scratch_parts = SCRATCH_PARTS,
                                      .check = check,
                                      .bytes = bytes,
                                      .init = init,
                                      .clear = clear,
                                      .touches = touches,
                                      .resist = resist,
                                      .settle = settle};
