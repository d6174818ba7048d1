/* A dipole's load is the rate of its current. Nothing pulls a gradient field back, so whatever the
 * loads fail to add up to stays as a false current for ever, and its charge grows without bound.
 *
 * So the rate at level n is exactly (G(n) - G(n - 1)) / Δt, where G(n) = w - Δt²w''/24 half a step
 * after level n. G is zero wherever the current is, and the first loads are fitted so that the
 * scheme's sum of them is G, whatever the current is at t = 0. */
#include "solver/loads/signal.h"

#include <math.h>

/* Step k runs from level k to k + 1. Neighbouring levels must see the same bits of its time. */
typedef struct {
  const sw_wavelet *wavelet;
  double step;
} current;

static double value_at(const current *c, double level) {
  return sw_wavelet_at(c->wavelet, c->step * level);
}

static double start_value(const current *c) {
  return value_at(c, 1e-9);
}

/* Follows the half of step k in which the current changes far more than in the other. Returns the
 * size of the jump that this ends at, with its place from 0 to 1; or 0. */
static double find_jump(const current *c, int64_t k, double *place) {
  enum { HALVINGS = 24 };
  double ends[2] = {0, 1}, level = (double)k;
  double values[2] = {k == 0 ? start_value(c) : value_at(c, level), value_at(c, level + 1)};
  for (int n = 0; n < HALVINGS; n++) {
    *place = (ends[0] + ends[1]) / 2;
    double middle = value_at(c, level + *place);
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

/* Δt times the rate, at a level from 1 on. */
static double change(const current *c, int64_t level) {
  if (sw_wavelet_is_pulse(c->wavelet))
    return c->step * sw_pulse_derivative(c->wavelet, 1, c->step * (double)level);
  return weigh_samples(c, level - 2, 4, (const double[]){1, -27, 27, -1});
}

/* G. A pulse's exact rates add up to (x / sinh x) w, where x is Δt/2 times d/dt. */
static double total(const current *c, int level) {
  static const double series[] = {
      1, -1 / 6.0, 7 / 360.0, -31 / 15120.0, 127 / 604800.0, -73 / 3421440.0};
  if (!sw_wavelet_is_pulse(c->wavelet))
    return weigh_samples(c, level - 1, 3, (const double[]){-1, 26, -1});
  double sum = 0, rate = M_PI * c->wavelet->frequency, size = rate * c->step / 2;
  /* The same pulse in units of 1 / rate, so that high derivatives stay in range. */
  sw_wavelet unit = {.kind = c->wavelet->kind, .frequency = 1 / M_PI};
  double t = rate * (c->step * (level + 0.5) - c->wavelet->delay);
  for (int n = 0; n < 6; n++)
    sum += series[n] * pow(size, 2 * n) * sw_pulse_derivative(&unit, 2 * n, t);
  return sum;
}

/* Leap-frog weighs the first load by 1/2, and all later ones by 1. Lax-Wendroff weighs the first
 * three by 9/24, 28/24 and 23/24, and spreads the first over two steps: the share of the jump that
 * level 1 takes back centres it on t = 0 again. */
static double current_change(const current *c, sw_scheme scheme, int64_t level) {
  if (scheme == SW_LEAPFROG)
    return level == 0 ? 2 * total(c, 0) : change(c, level);
  if (level > 1)
    return change(c, level);
  double second = change(c, 1) - 0.3 * start_value(c);
  return level == 1 ? second : (24 * total(c, 2) - 28 * second - 23 * change(c, 2)) / 9;
}

bool sw_source_signal(const sw_case_source *source, sw_scheme scheme, double step, int64_t level,
                      double *value, sw_error *error) {
  current c = {&source->wavelet, step};
  *value = source->amplitude * (source->current ? -current_change(&c, scheme, level) / step
                                                : value_at(&c, (double)level));
  return isfinite(*value) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s: this source's wavelet is %s at t = %.9g: check its formula", source->place,
                 isnan(*value) ? "not a number (NaN)" : "infinite", step * (double)level);
}
