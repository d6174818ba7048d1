#include "solver/stepping/rates.h"

void sw_show_rate(const sw_leap *leap, int32_t batch, const void *rate) {
  unsigned terms = leap->motion.options.rates ? sw_terms_in(&leap->terms, batch) : 0;
  for (const sw_term *term; (term = sw_next_term(&leap->terms, &terms));)
    if (term->kind->rate)
      term->kind->rate(term, batch, rate);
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
                           sw_vector_batch(motion->layout, motion->mean, batch));
  sw_show_rate(leap, batch, result);
}

void sw_show_corrected_rates(sw_leap *leap) {
  const sw_motion *motion = &leap->motion;
  if (motion->mean && motion->step_index > 0)
    sw_filter_run_inner(leap->filter, motion->options.step, motion->mean, show_corrected_rate,
                        leap);
}

static void correct_first_change(void *context, int32_t batch, void *result) {
  const sw_leap *leap = context;
  const sw_motion *motion = &leap->motion;
  void *change = sw_vector_batch(motion->layout, motion->change, batch);
  add_slopes(leap, batch, result);
  motion->algebra->combine(motion->layout->batches[batch].unknowns, change, 1, change,
                           motion->options.scheme->rate_error, result);
}

void sw_begin_rates(sw_leap *leap) {
  const sw_motion *motion = &leap->motion;
  for (int32_t batch = 0; batch < motion->layout->batch_count; batch++)
    sw_show_rate(leap, batch, sw_vector_batch(motion->layout, motion->change, batch));
  if (motion->options.scheme->rate_error != 0)
    sw_filter_run_inner(leap->filter, motion->options.step, motion->change, correct_first_change,
                        leap);
}
