#include "kernels/model/wavelet.h"

#include <math.h>
#include <stddef.h>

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

double sw_pulse_derivative(const sw_wavelet *pulse, int derivative, double t) {
  double rate = M_PI * pulse->frequency, a = rate * (t - pulse->delay);
  double value =
      pulse->kind == SW_RICKER ? -gaussian(derivative + 2, a) / 2 : gaussian(derivative, a);
  for (int n = 0; n < derivative; n++)
    value *= rate;
  return value;
}

double sw_wavelet_at(const sw_wavelet *wavelet, double t) {
  if (sw_wavelet_is_pulse(wavelet))
    return sw_pulse_derivative(wavelet, 0, t);
  t -= wavelet->delay;
  if (wavelet->kind == SW_RAMP)
    return erfc(-M_PI * wavelet->frequency * t) / 2;
  if (wavelet->kind == SW_WAVELET_TABLE)
    return interpolate(wavelet, t);
  /* A delay reaches before the formula's start, where one such as sqrt(t) has no value. */
  double value = wavelet->formula(wavelet->context, t);
  return t < 0 && !isfinite(value) ? 0 : value;
}

bool sw_wavelets_alike(const sw_wavelet *a, const sw_wavelet *b) {
  return a->kind == b->kind && a->frequency == b->frequency && a->formula == b->formula &&
         a->context == b->context && a->samples == b->samples && a->linear == b->linear;
}
