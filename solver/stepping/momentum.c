#include "solver/stepping/momentum.h"

static const double twelfth = 1.0 / 12;

const void *sw_momentum_midway(void *context, int32_t batch, void *force) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  if (!sw_terms_in(&leap->terms, batch))
    return force;
  sw_batch_step step = sw_step_of_batch(motion, batch, force);
  sw_terms_push(&leap->terms, &step, NULL);
  step.push = sw_scratch_part(&motion->scratch, SW_SCRATCH_SPARE);
  motion->algebra->combine(step.count, step.push, 1, force, 0, force);
  sw_terms_resist(&leap->terms, &step, NULL);
  return step.push;
}

/* change += weight·T⁻¹·force. At rest, resisting only solves with T. */
static void add_solved(const sw_leap *leap, int32_t batch, double weight, void *force) {
  const sw_motion *motion = &leap->motion;
  sw_batch_step step = sw_step_of_batch(motion, batch, force);
  void *rest = sw_scratch_part(&motion->scratch, SW_SCRATCH_SPARE);
  motion->algebra->combine(step.count, rest, 0, force, 0, force);
  step.change = rest;
  sw_terms_resist(&leap->terms, &step, NULL);
  void *change = sw_vector_batch(motion->layout, motion->change, batch);
  motion->algebra->combine(step.count, change, 1, change, weight, force);
}

static void weigh_change(void *context, int32_t batch, void *force) {
  add_solved(context, batch, -twelfth, force);
}

static void take_momentum(void *context, int32_t batch, void *force) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  int count = motion->layout->batches[batch].unknowns;
  void *momentum = sw_vector_batch(motion->layout, motion->momentum, batch);
  motion->algebra->combine(count, momentum, -twelfth, force, 0, force);
  add_solved(leap, batch, twelfth, force);
  motion->algebra->combine(count, momentum, 1, momentum, 1,
                           sw_vector_batch(motion->layout, motion->change, batch));
}

/* With y = (I + T⁻¹X)·change, the new change is (I - T⁻¹X)y, and its momentum that plus Xy. The
 * term adds its own part in the first step. */
void sw_momentum_begin(sw_leap *leap) {
  const sw_motion *motion = &leap->motion;
  if (!motion->momentum)
    return;
  sw_filter_run_inner(leap->filter, motion->options.step, motion->change, weigh_change, leap);
  sw_filter_run_inner(leap->filter, motion->options.step, motion->change, take_momentum, leap);
}
