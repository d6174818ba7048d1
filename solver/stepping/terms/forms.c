/* Keeps what stepping/forms.h needs of the past, in the cells that are read: the last pushes, the
 * sum of u, and what each mechanism of a Q has relaxed. */
#include "solver/stepping/forms.h"
#include "kernels/space/attenuation.h"
#include "solver/stepping/term.h"

enum { PUSHES, INTEGRAL, RELAXED };

static bool wants(const sw_space *space, const sw_stepper_options *options, sw_index cell,
                  sw_time_form form) {
  return cell < space->mesh->owned_count &&
         (options->forms | (options->cell_forms ? options->cell_forms[cell] : 0)) >> form & 1;
}

static int push_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  bool kept = wants(space, options, cell, SW_FORM_RATE) ||
              wants(space, options, cell, SW_FORM_SECOND_RATE) ||
              (space->cells[cell].fluid && wants(space, options, cell, SW_FORM_VALUE));
  return kept ? sw_kept_pushes(options) * sw_cell_unknowns(space, cell) : 0;
}

/* A fluid has its own. */
static int integral_length(const sw_space *space, const sw_stepper_options *options,
                           sw_index cell) {
  bool kept = wants(space, options, cell, SW_FORM_INTEGRAL) && !space->cells[cell].fluid;
  return kept ? (1 + options->single) * sw_cell_unknowns(space, cell) : 0;
}

static int relaxed_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  bool kept = wants(space, options, cell, SW_FORM_RELAXED) && sw_feels_relaxing(space, cell);
  return kept ? space->attenuation->solids.count * sw_cell_unknowns(space, cell) : 0;
}

static void init(sw_term *term, sw_error *error) {
  (void)error;
  term->motion->pushes = term->fields[PUSHES];
  term->motion->integral = term->fields[INTEGRAL];
  term->motion->relaxed = term->fields[RELAXED];
}

static bool keeps(const sw_term *term, int field, int32_t batch) {
  return term->fields[field] && term->fields[field]->layout.batches[batch].unknowns > 0;
}

static bool touches(const sw_term *term, int32_t batch) {
  return keeps(term, PUSHES, batch) || keeps(term, INTEGRAL, batch) || keeps(term, RELAXED, batch);
}

static void *part_of(const sw_term *term, int field, const sw_batch_step *step, int part) {
  return sw_cell_data_part(term->fields[field], step->batch, part * step->count);
}

/* In single precision, a second part carries what the first has rounded off. Otherwise the integral
 * of a static field would swamp its gradient. */
static void integrate(const sw_term *term, const sw_batch_step *step) {
  const sw_motion *motion = term->motion;
  const sw_batch_algebra *algebra = motion->algebra;
  int count = step->count;
  void *sum = part_of(term, INTEGRAL, step, 0),
       *rest = part_of(term, INTEGRAL, step, motion->options.single);
  algebra->combine(count, rest, 1, rest, step->share, step->value);
  if (step->share < 1 && motion->options.scheme->order > 2) {
    algebra->combine(count, rest, 1, rest, 1.0 / 12, step->change);
    algebra->combine(count, rest, 1, rest, 1.0 / 12, step->push);
  }
  if (rest == sum)
    return;
  void *before = sw_term_scratch(term, 0);
  algebra->combine(count, before, 1, sum, 0, sum);
  algebra->combine(count, sum, 1, sum, 1, rest);
  algebra->add_difference(count, rest, before, sum);
}

/* By the trapezoidal rule, as in attenuation.c. */
static void relax(const sw_term *term, const sw_batch_step *step) {
  const sw_motion *motion = term->motion;
  const sw_relaxation *law = &motion->space->attenuation->solids;
  void *mean = sw_term_scratch(term, 0);
  motion->algebra->combine(step->count, mean, 1, step->value, step->share < 1 ? 0 : -0.5,
                           step->change);
  for (int l = 0; l < law->count; l++) {
    double h = law->rates[l] * motion->options.step / 2,
           decay = step->share < 1 ? 0 : (1 - h) / (1 + h);
    void *own = part_of(term, RELAXED, step, l);
    motion->algebra->combine(step->count, own, decay, own, 1 - decay, mean);
  }
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  (void)force, (void)energy;
  const sw_motion *motion = term->motion;
  if (keeps(term, PUSHES, step->batch))
    motion->algebra->combine(
        step->count,
        part_of(term, PUSHES, step, (int)(motion->step_index % sw_kept_pushes(&motion->options))),
        1 / step->share, step->push, 0, step->push);
  if (keeps(term, INTEGRAL, step->batch))
    integrate(term, step);
  if (keeps(term, RELAXED, step->batch))
    relax(term, step);
}

const sw_term_kind sw_forms_term = {
    .fields = {[PUSHES] = {"pushes", push_length, false},
               [INTEGRAL] = {"summed_value", integral_length, false},
               [RELAXED] = {"relaxed_value", relaxed_length, false}},
    .scratch_parts = 1,
    .without_mean = true,
    .init = init,
    .touches = touches,
    .settle = settle};
