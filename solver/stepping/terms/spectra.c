/* The sums of the options' spectra, as each frequency's real and imaginary part, without their
 * factor stride·Δt. */
#include "solver/stepping/term.h"

static int length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  return cell < sw_inner_count(space->mesh)
             ? 2 * options->spectra.count * sw_cell_unknowns(space, cell)
             : 0;
}

static void init(sw_term *term, sw_error *error) {
  (void)error;
  term->motion->spectra = term->fields[0];
  term->elsewhere = term->motion->options.spectra.stride > 1;
}

static bool touches(const sw_term *term, int32_t batch) {
  return term->fields[0] && term->fields[0]->layout.batches[batch].unknowns > 0;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  (void)force, (void)energy;
  const sw_motion *motion = term->motion;
  const sw_spectra *spectra = &motion->options.spectra;
  if (motion->step_index % spectra->stride != 0 || motion->step_index > spectra->last_step)
    return;
  double position = (double)motion->step_index + (sw_batch_is_fluid(motion, step->batch) ? 0.5 : 0);
  for (int k = 0; k < 2 * spectra->count; k++) {
    double phase = spectra->angles[k / 2] * position;
    void *sum = sw_cell_data_part(term->fields[0], step->batch, k * step->count);
    motion->algebra->combine(step->count, sum, 1, sum,
                             step->share * (k % 2 ? -sin(phase) : cos(phase)), step->value);
  }
}

const sw_term_kind sw_spectra_term = {.fields = {{"spectra", length, false}},
                                      .without_mean = true,
                                      .init = init,
                                      .touches = touches,
                                      .settle = settle};
