/* The materials' damping and the absorbing faces, as D in u'' + Du' + Bu = f. They are centred in
 * time, so each cell solves for its own loss, and the step's limit does not change. */
#include "kernels/mesh/geometry.h"
#include "kernels/space/absorbing.h"
#include "solver/stepping/losses/friction.h"
#include "solver/stepping/losses/losses.h"
#include "solver/stepping/term.h"

enum { SCRATCH_UNDAMPED, SCRATCH_FORCE, SCRATCH_WORK, SCRATCH_PARTS = SCRATCH_WORK + 2 };

static bool refuse_cell(const sw_space *space, const sw_scheme *scheme, sw_index cell,
                        sw_friction *friction, sw_error *error) {
  if (!sw_friction_of(friction, space, cell, 1, error))
    return false;
  bool damped = friction->kind != SW_FRICTION_NONE;
  if (!damped && !sw_absorbing_sides(space, cell))
    return true;
  double x[3];
  sw_cell_centre(space->mesh, cell, x);
  return sw_fail(error, SW_BAD_INPUT,
                 "the scheme %s cannot take %s, as near %s: it would be only second order in time. "
                 "Use time.scheme: leapfrog",
                 scheme->name,
                 damped ? "damping, conductivity or a sponge" : "an absorbing boundary",
                 sw_point_text(x, space->mesh->dimension).text);
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  sw_friction friction = {0};
  bool ok = true;
  for (sw_index cell = 0; ok && !options->scheme->takes_losses && cell < space->mesh->owned_count;
       cell++)
    ok = refuse_cell(space, options->scheme, cell, &friction, error);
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
