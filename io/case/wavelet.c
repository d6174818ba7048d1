#include "io/case/case.h"

#include <math.h>

/* The n-th derivative of exp(-a²), by the recurrence of the Hermite polynomials. */
static double gaussian(int derivative, double a) {
  if (fabs(a) > 26)
    return 0;
  double before = 0, value = exp(-a * a);
  for (int n = 0; n < derivative; n++) {
    double next = -2 * (a * value + n * before);
    before = value;
    value = next;
  }
  return value;
}

/* How many samples on each side of the gap after sample k to interpolate through. Uneven gaps mark
 * a table drawn by its corners, on which a higher degree would ring. */
static int reach(const sw_wavelet *wavelet, int64_t k) {
  enum { WIDE = 3 };
  if (wavelet->linear || k + 1 < WIDE || k + WIDE >= wavelet->sample_count)
    return 1;
  double own = wavelet->samples[k + 1][0] - wavelet->samples[k][0];
  for (int64_t j = k + 1 - WIDE; j < k + WIDE; j++) {
    double gap = wavelet->samples[j + 1][0] - wavelet->samples[j][0];
    if (gap > 1.5 * own || own > 1.5 * gap)
      return 1;
  }
  return WIDE;
}

static double interpolate(const sw_wavelet *wavelet, double t) {
  const double(*samples)[2] = wavelet->samples;
  int64_t low = 0, high = wavelet->sample_count - 1;
  if (!(t >= samples[low][0] && t <= samples[high][0]))
    return 0;
  while (high - low > 1) {
    int64_t middle = (low + high) / 2;
    *(samples[middle][0] <= t ? &low : &high) = middle;
  }
  int count = reach(wavelet, low);
  double sum = 0;
  for (int64_t k = high - count; k <= low + count; k++) {
    double term = samples[k][1];
    for (int64_t j = high - count; j <= low + count; j++)
      if (j != k)
        term *= (t - samples[j][0]) / (samples[k][0] - samples[j][0]);
    sum += term;
  }
  return sum;
}

static double sampled_value(const sw_wavelet *wavelet, double t) {
  if (wavelet->kind == SW_WAVELET_TABLE)
    return interpolate(wavelet, t);
  /* Differences reach before the start, where a formula such as sqrt(t) has no value. */
  double value = sw_formula_at(wavelet->formula, NULL, t);
  return t < 0 && !isfinite(value) ? 0 : value;
}

/* The first derivative is of fourth order. Each sums over the steps to the change in the one below
 * it, even across a jump, so a current that switches off leaves no charge behind. */
static double difference(const sw_wavelet *wavelet, int derivative, double t, double step) {
  static const struct {
    int count;
    double weights[4];
  } stencils[] = {{1, {1}},
                  {4, {1.0 / 24, -27.0 / 24, 27.0 / 24, -1.0 / 24}},
                  {3, {1, -2, 1}},
                  {4, {-1, 3, -3, 1}}};
  int count = stencils[derivative].count;
  double sum = 0;
  for (int k = 0; k < count; k++)
    sum += stencils[derivative].weights[k] *
           sampled_value(wavelet, t + (k - (count - 1) / 2.0) * step);
  return sum / pow(step, derivative);
}

double sw_wavelet_at(const sw_wavelet *wavelet, int derivative, double t, double step) {
  t -= wavelet->delay;
  if (wavelet->kind != SW_RICKER && wavelet->kind != SW_GAUSSIAN)
    return difference(wavelet, derivative, t, step);
  double rate = M_PI * wavelet->frequency;
  double value = wavelet->kind == SW_RICKER ? -gaussian(derivative + 2, rate * t) / 2
                                            : gaussian(derivative, rate * t);
  for (int n = 0; n < derivative; n++)
    value *= rate;
  return value;
}

bool sw_case_source_signal(const sw_case_source *source, int derivative, double t, double step,
                           double *value, sw_error *error) {
  *value = (source->current ? -source->amplitude : source->amplitude) *
           sw_wavelet_at(&source->wavelet, derivative + source->current, t, step);
  return isfinite(*value) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s: this source's wavelet is %s at t = %.9g: check its formula", source->place,
                 isnan(*value) ? "not a number (NaN)" : "infinite", t);
}
