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

/* The slope of the gap after sample k, or of the nearest gap. */
static double gap_slope(const sw_wavelet *wavelet, int64_t k) {
  k = k < 0 ? 0 : k > wavelet->sample_count - 2 ? wavelet->sample_count - 2 : k;
  const double *left = wavelet->samples[k], *right = wavelet->samples[k + 1];
  return (right[1] - left[1]) / (right[0] - left[0]);
}

/* Akima's slope, which follows the smoother side, so that a step in the table does not ring. */
static double sample_slope(const sw_wavelet *wavelet, int64_t k) {
  double before = gap_slope(wavelet, k - 1), after = gap_slope(wavelet, k);
  double bend_before = fabs(before - gap_slope(wavelet, k - 2));
  double bend_after = fabs(gap_slope(wavelet, k + 1) - after);
  double bends = bend_before + bend_after;
  if (bends > 0)
    return (bend_after * before + bend_before * after) / bends;
  return before * after > 0 ? (before + after) / 2 : 0;
}

static double interpolate(const sw_wavelet *wavelet, double t) {
  int64_t low = 0, high = wavelet->sample_count - 1;
  if (!(t >= wavelet->samples[low][0] && t <= wavelet->samples[high][0]))
    return 0;
  while (high - low > 1) {
    int64_t middle = (low + high) / 2;
    *(wavelet->samples[middle][0] <= t ? &low : &high) = middle;
  }
  double gap = wavelet->samples[high][0] - wavelet->samples[low][0];
  double s = (t - wavelet->samples[low][0]) / gap, chord = gap_slope(wavelet, low);
  double line = wavelet->samples[low][1] + s * gap * chord;
  if (wavelet->linear)
    return line;
  double left = sample_slope(wavelet, low) - chord, right = sample_slope(wavelet, high) - chord;
  return line + gap * s * (1 - s) * ((1 - s) * left - s * right);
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
