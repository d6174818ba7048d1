#include "solver/loads/warped.h"

#include "kernels/support/memory.h"
#include "solver/loads/signal.h"
#include "solver/stepping/dispersion.h"

#include <stdlib.h>

/* A source's mapped wavelet, over the steps in which it is not zero. A current's lies half a step
 * later, so that the loads, which are its differences, add up to it exactly. */
typedef struct {
  sw_window acts, steps; /* before and after the map */
  double *values;
} series;

struct sw_warped {
  const sw_model *model;
  double step;
  series all[]; /* [source_count] */
};

static double sample(const sw_warped *warped, int source, int64_t n) {
  return sw_wavelet_at(&warped->model->sources[source].wavelet, (double)n * warped->step);
}

/* Past the run's end, a formula need have no value. */
static bool find_steps(sw_warped *warped, int source, const sw_plan *plan, int64_t horizon,
                       sw_error *error) {
  series *own = &warped->all[source];
  own->acts = (sw_window){horizon + 1, -1};
  for (int64_t n = 0; n <= horizon; n++) {
    double value = sample(warped, source, n);
    if (!isfinite(value) && n > plan->steps)
      break;
    if (!isfinite(value))
      return sw_fail_signal(&warped->model->sources[source], value, (double)n * warped->step,
                            error);
    if (value != 0)
      own->acts = (sw_window){n < own->acts.first ? n : own->acts.first, n};
  }
  own->steps = own->acts;
  if (own->acts.last < 0)
    return true;
  own->steps = (sw_window){sw_dispersion_window(plan->top_angle, (double)own->acts.first).first,
                           sw_dispersion_window(plan->top_angle, (double)own->acts.last).last};
  own->values = sw_new(double, own->steps.last - own->steps.first + 1, error);
  return own->values != NULL;
}

static bool add_sample(sw_warped *warped, const sw_plan *plan, int64_t n, sw_bessel_row *row,
                       sw_error *error) {
  bool ready = false;
  for (int s = 0; s < warped->model->source_count; s++) {
    const series *own = &warped->all[s];
    if (n < own->acts.first || n > own->acts.last)
      continue;
    if (!ready && !(ready = sw_bessel_row_at(row, plan->top_angle, (double)n, error)))
      return false;
    double value = (n == 0 ? 0.5 : 1) * sample(warped, s, n);
    const double *weight = row->values + warped->model->sources[s].current;
    for (int64_t k = row->window.first; k <= row->window.last; k++, weight += 2)
      if (k >= own->steps.first)
        own->values[k - own->steps.first] += value * *weight;
  }
  return true;
}

sw_warped *sw_warped_create(const sw_model *model, const sw_plan *plan, sw_error *error) {
  sw_warped *warped =
      sw_alloc(1, sizeof *warped + (size_t)model->source_count * sizeof(series), error);
  if (!warped)
    return NULL;
  warped->model = model;
  warped->step = plan->step;
  int64_t last = sw_last_step(plan) + 1, horizon = last;
  while (sw_dispersion_window(plan->top_angle, (double)horizon).first <= last && horizon < 8 * last)
    horizon += 1 + horizon / 64;
  for (int s = 0; s < model->source_count && !sw_failed(error); s++)
    find_steps(warped, s, plan, horizon, error);
  sw_bessel_row row = {0};
  for (int64_t n = 0; n <= horizon && !sw_failed(error); n++)
    add_sample(warped, plan, n, &row, error);
  free(row.values);
  if (!sw_failed(error))
    return warped;
  sw_warped_free(warped);
  return NULL;
}

void sw_warped_free(sw_warped *warped) {
  for (int s = 0; warped && s < warped->model->source_count; s++)
    free(warped->all[s].values);
  free(warped);
}

static double value_at(const series *own, int64_t n) {
  return n >= own->steps.first && n <= own->steps.last ? own->values[n - own->steps.first] : 0;
}

/* The first step takes half of its load. */
double sw_warped_signal(const sw_warped *warped, const sw_source *source, int64_t n) {
  const series *own = &warped->all[source - warped->model->sources];
  if (!source->current)
    return source->amplitude * value_at(own, n);
  return -source->amplitude * (n == 0 ? 2 : 1) * (value_at(own, n) - value_at(own, n - 1)) /
         warped->step;
}
