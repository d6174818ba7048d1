/* A dipole's load is the rate of its current. Nothing pulls a gradient field back, so whatever the
 * loads fail to add up to stays as a false current for ever, and its charge grows without bound.
 *
 * So the rate at step n is exactly (G(n) - G(n - 1)) / Δt, where G(n) = w - Δt²w''/24 half a step
 * later. G is zero wherever the current is, and the first loads are fitted so that the
 * scheme's sum of them is G, whatever the current is at t = 0. */
#include "solver/loads/signal.h"

#include <math.h>

/* Step k runs from t = kΔt to the next. Its two ends must see the same bits of its time. */
typedef struct {
  const sw_wavelet *wavelet;
  double step;
} current;

static double value_at(const current *c, double n) {
  return sw_wavelet_at(c->wavelet, c->step * n);
}

static double start_value(const current *c) {
  return value_at(c, 1e-9);
}

/* Follows the half of step k in which the current changes far more than in the other. Returns the
 * size of the jump that this ends at, with its place from 0 to 1; or 0. */
static double find_jump(const current *c, int64_t k, double *place) {
  enum { HALVINGS = 24 };
  double ends[2] = {0, 1}, n = (double)k;
  double values[2] = {k == 0 ? start_value(c) : value_at(c, n), value_at(c, n + 1)};
  for (int halving = 0; halving < HALVINGS; halving++) {
    *place = (ends[0] + ends[1]) / 2;
    double middle = value_at(c, n + *place);
    double early = fabs(middle - values[0]), late = fabs(values[1] - middle);
    if (!(fmax(early, late) > 4 * fmin(early, late)))
      return 0;
    ends[early > late] = *place;
    values[early > late] = middle;
  }
  return values[1] - values[0];
}

/* The current in the middle of step k. Of a jump it takes the mean over the step, so that the right
 * charge flows wherever the jump falls. */
static double sample(const current *c, int64_t k) {
  double place = 0, jump = find_jump(c, k, &place);
  return value_at(c, (double)k + 0.5) + jump * (place < 0.5 ? -place : 1 - place);
}

/* Continues the samples to the step before t = 0: by a cubic, unless they jump. */
static double sample_before_start(const current *c) {
  static const double weights[] = {4, -6, 4, -1};
  double sum = 0, place = 0;
  for (int k = 0; k < 4; k++) {
    if (find_jump(c, k, &place) != 0)
      return sample(c, 0);
    sum += weights[k] * sample(c, k);
  }
  return sum;
}

static double weigh_samples(const current *c, int64_t first, int count, const double *weights) {
  double sum = 0;
  for (int k = 0; k < count; k++)
    sum += weights[k] * (first + k < 0 ? sample_before_start(c) : sample(c, first + k));
  return sum / 24;
}

/* Δt times the rate, at a step from 1 on. */
static double change(const current *c, int64_t n) {
  if (sw_wavelet_is_pulse(c->wavelet))
    return c->step * sw_pulse_derivative(c->wavelet, 1, c->step * (double)n);
  return weigh_samples(c, n - 2, 4, (const double[]){1, -27, 27, -1});
}

/* G. A pulse's exact rates add up to (x / sinh x) w, where x is Δt/2 times d/dt. */
static double total(const current *c, int n) {
  static const double series[] = {
      1, -1 / 6.0, 7 / 360.0, -31 / 15120.0, 127 / 604800.0, -73 / 3421440.0};
  if (!sw_wavelet_is_pulse(c->wavelet))
    return weigh_samples(c, n - 1, 3, (const double[]){-1, 26, -1});
  double sum = 0, rate = M_PI * c->wavelet->frequency, size = rate * c->step / 2;
  /* The same pulse in units of 1 / rate, so that high derivatives stay in range. */
  sw_wavelet unit = {.kind = c->wavelet->kind, .frequency = 1 / M_PI};
  double t = rate * (c->step * (n + 0.5) - c->wavelet->delay);
  for (int k = 0; k < 6; k++)
    sum += series[k] * pow(size, 2 * k) * sw_pulse_derivative(&unit, 2 * k, t);
  return sum;
}

/* The load at a step, with the scheme's share of a jump at t = 0 taken back at step 1. */
static double plain_load(const current *c, const sw_scheme *scheme, int64_t n) {
  return change(c, n) -
         (n == 1 && scheme->jump_share != 0 ? scheme->jump_share * start_value(c) : 0);
}

/* The first load is whatever makes the scheme's weighted sum of its starting loads G. */
static double current_change(const current *c, const sw_scheme *scheme, int64_t n) {
  if (n > 0)
    return plain_load(c, scheme, n);
  double rest = total(c, scheme->start_count - 1);
  for (int k = 1; k < scheme->start_count; k++)
    rest -= scheme->start_weights[k] * plain_load(c, scheme, k);
  return rest / scheme->start_weights[0];
}

bool sw_source_signal(const sw_source *source, const sw_scheme *scheme, double step, int64_t n,
                      double *value, sw_error *error) {
  current c = {&source->wavelet, step};
  *value = source->amplitude *
           (source->current ? -current_change(&c, scheme, n) / step : value_at(&c, (double)n));
  return isfinite(*value) || sw_fail_signal(source, *value, step * (double)n, error);
}

bool sw_fail_signal(const sw_source *source, double value, double time, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "%s: this source's wavelet is %s at t = %.9g: check its formula", source->place,
                 isnan(value) ? "not a number (NaN)" : "infinite", time);
}
