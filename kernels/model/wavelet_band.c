#include "kernels/model/wavelet.h"

#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 1 << 13, PADDED = 4 * SAMPLES };

static const double weak = 0.03;

/* The discrete Fourier transform of in[0], in[stride], …, whose count is a power of 2. */
static void transform(const double *in, int stride, int count, double complex *out) {
  if (count == 1) {
    out[0] = in[0];
    return;
  }
  int half = count / 2;
  transform(in, 2 * stride, half, out);
  transform(in + stride, 2 * stride, half, out + half);
  double complex turn = cexp(-I * M_PI / half), phase = 1;
  for (int k = 0; k < half; k++, phase *= turn) {
    double complex odd = phase * out[half + k];
    out[half + k] = out[k] - odd;
    out[k] += odd;
  }
}

static double sample(const sw_wavelet *wavelet, double start, double step, double *samples) {
  double largest = 0;
  for (int k = 0; k < SAMPLES; k++) {
    double value = sw_wavelet_at(wavelet, start + k * step);
    samples[k] = isfinite(value) ? value : 0;
    largest = fmax(largest, fabs(samples[k]));
  }
  return largest;
}

/* Samples only the time in which the wavelet acts, so that a short pulse in a long run is
 * resolved. Returns the samples' spacing. */
static double sample_active_part(const sw_wavelet *wavelet, double duration, double *samples) {
  double start = 0;
  if (wavelet->kind == SW_WAVELET_TABLE) {
    double end = wavelet->samples[wavelet->sample_count - 1][0] + wavelet->delay;
    start = fmax(0, wavelet->samples[0][0] + wavelet->delay);
    duration = fmax(0, fmin(duration, end) - start);
  }
  double step = duration / SAMPLES, quiet = 1e-6 * sample(wavelet, start, step, samples);
  int first = 0, last = SAMPLES - 1;
  while (first < last && fabs(samples[first + 1] - samples[0]) <= quiet)
    first++;
  while (last > first && fabs(samples[last - 1] - samples[SAMPLES - 1]) <= quiet)
    last--;
  start += first * step;
  step *= (double)(last - first) / (SAMPLES - 1);
  sample(wavelet, start, step, samples);
  return step;
}

/* Keeps the end of the samples from counting as a jump. A wavelet that moves to another level, as a
 * ramp does, is judged by its rate; one that is still going is faded in and out. */
static void smooth_ends(double *samples) {
  double level = samples[0], swing = 0, late_swing = 0, travel = 0;
  for (int k = 1; k < SAMPLES; k++) {
    swing = fmax(swing, fabs(samples[k] - level));
    travel += fabs(samples[k] - samples[k - 1]);
    if (k >= SAMPLES - SAMPLES / 64)
      late_swing = fmax(late_swing, fabs(samples[k] - level));
  }
  bool ramp = travel<2 * fabs(samples[SAMPLES - 1] - level), going = late_swing> 1e-2 * swing;
  for (int k = 0; k < SAMPLES; k++)
    if (ramp)
      samples[k] = k + 1 < SAMPLES ? samples[k + 1] - samples[k] : 0;
    else if (going)
      samples[k] *= pow(sin(M_PI * k / SAMPLES), 2);
    else
      samples[k] -= level;
}

static sw_band measure(const double complex *spectrum, double spacing) {
  int peak = 0, highest = PADDED / 2;
  for (int k = 1; k <= PADDED / 2; k++)
    if (cabs(spectrum[k]) > cabs(spectrum[peak]))
      peak = k;
  while (highest > peak && cabs(spectrum[highest]) <= weak * cabs(spectrum[peak]))
    highest--;
  /* A spectrum that peaks at zero gets the share that a Gaussian's `frequency` has. */
  double dominant = peak > 0 ? peak : highest / sqrt(-log(weak));
  return (sw_band){dominant * spacing, highest * spacing};
}

bool sw_wavelet_band(const sw_wavelet *wavelet, double duration, sw_band *band, sw_error *error) {
  *band = (sw_band){0};
  if (sw_wavelet_is_pulse(wavelet)) {
    double ratio = wavelet->kind == SW_RICKER ? 2.5 : sqrt(-log(weak));
    *band = (sw_band){wavelet->frequency, ratio * wavelet->frequency};
    return true;
  }
  double *samples = sw_new(double, PADDED, error);
  double complex *spectrum = sw_new(double complex, PADDED, error);
  double step = samples && spectrum ? sample_active_part(wavelet, duration, samples) : 0;
  if (step > 0) {
    smooth_ends(samples);
    transform(samples, 1, PADDED, spectrum);
    *band = measure(spectrum, 1 / (step * PADDED));
  }
  free(spectrum);
  free(samples);
  return !sw_failed(error);
}
