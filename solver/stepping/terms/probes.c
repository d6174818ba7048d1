/* Reads the probes while their cells are in the cache, into the stepper's status. */
#include "kernels/support/memory.h"
#include "solver/stepping/term.h"

#include <stdlib.h>

typedef struct {
  int32_t number; /* among the caller's probes */
  int lane, size;
  const double *weights;
} placed_probe;

typedef struct {
  int32_t *first;       /* [batch_count + 1], in `placed` */
  placed_probe *placed; /* [probe_count], by batch */
  double *values, *rates;
} probes;

static void sort_by_batch(probes *own, const sw_motion *motion) {
  const sw_layout *layout = motion->layout;
  const sw_probe *given = motion->options.probes;
  int32_t count = motion->options.probe_count;
  for (int32_t number = 0; number < count; number++)
    own->first[layout->places[given[number].cell] / layout->lanes]++;
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    own->first[batch + 1] += own->first[batch];
  for (int32_t number = 0; number < count; number++) {
    sw_index cell = given[number].cell;
    int32_t place = layout->places[cell];
    own->placed[--own->first[place / layout->lanes]] = (placed_probe){
        number, place % layout->lanes, motion->space->cells[cell].size, given[number].weights};
  }
}

static void init(sw_term *term, sw_error *error) {
  sw_motion *motion = term->motion;
  probes *own = term->own;
  int64_t readings = (int64_t)motion->options.probe_count * motion->space->field_components;
  motion->status.probe_values = own->values = sw_new(double, readings, error);
  if (motion->options.rates)
    motion->status.probe_rates = own->rates = sw_new(double, readings, error);
  own->first = sw_new(int32_t, motion->layout->batch_count + 1, error);
  own->placed = sw_new(placed_probe, motion->options.probe_count, error);
  if (own->first && own->placed)
    sort_by_batch(own, motion);
}

static void clear(sw_term *term) {
  probes *own = term->own;
  free(own->first);
  free(own->placed);
  free(own->values);
  free(own->rates);
}

static bool touches(const sw_term *term, int32_t batch) {
  const probes *own = term->own;
  return own->first[batch + 1] > own->first[batch];
}

static double weighted_sum(const sw_layout *layout, const void *data, int start, int size,
                           const double *weights) {
  int stride = layout->lanes;
  double sum = 0;
  if (layout->precision == SW_SINGLE)
    for (int k = 0; k < size; k++)
      sum += weights[k] * ((const float *)data)[start + k * stride];
  else
    for (int k = 0; k < size; k++)
      sum += weights[k] * ((const double *)data)[start + k * stride];
  return sum;
}

static void read_batch(const sw_term *term, int32_t batch, const void *data, double factor,
                       double *results) {
  const probes *own = term->own;
  const sw_layout *layout = term->motion->layout;
  int64_t width = term->motion->space->field_components;
  bool fluid = sw_batch_is_fluid(term->motion, batch);
  for (int32_t k = own->first[batch]; k < own->first[batch + 1]; k++) {
    const placed_probe *probe = &own->placed[k];
    /* A sweep has pushed the weights out of the cache, so fetch the next probe's early. */
    for (int i = 0; k + 1 < own->first[layout->batch_count] && i < probe->size; i += 8)
      __builtin_prefetch(probe[1].weights + i);
    for (int a = 0; fluid ? a < width : a * probe->size < layout->batches[batch].unknowns; a++) {
      int start = (fluid ? 0 : a * probe->size * layout->lanes) + probe->lane;
      results[probe->number * width + a] =
          factor * weighted_sum(layout, data, start, probe->size,
                                probe->weights + (fluid ? a * probe->size : 0));
    }
  }
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  (void)force, (void)energy;
  const sw_motion *motion = term->motion;
  const probes *own = term->own;
  double scale = sw_motion_true(motion, 1), length = motion->options.step;
  if (!sw_batch_is_fluid(motion, step->batch)) {
    read_batch(term, step->batch, step->value, scale, own->values);
    return;
  }
  read_batch(term, step->batch,
             sw_vector_batch(&motion->potential->layout, motion->potential->vector, step->batch),
             scale * length, own->values);
  if (own->rates) {
    void *now = sw_term_scratch(term, 0);
    motion->algebra->combine(step->count, now, 1, step->value, -0.5, step->change);
    read_batch(term, step->batch, now, scale, own->rates);
  }
}

static void rate(const sw_term *term, int32_t batch, const void *data) {
  if (!sw_batch_is_fluid(term->motion, batch))
    read_batch(term, batch, data, sw_motion_true(term->motion, 1) / term->motion->options.step,
               ((const probes *)term->own)->rates);
}

const sw_term_kind sw_probes_term = {.own_size = sizeof(probes),
                                     .scratch_parts = 1,
                                     .init = init,
                                     .clear = clear,
                                     .touches = touches,
                                     .settle = settle,
                                     .rate = rate};
