#include "kernels/model/wavelet.h"

#include "kernels/support/fourier.h"
#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 1 << 13, PADDED = 4 * SAMPLES };

static const double weak = 0.03;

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
 * resolved. Returns the samples' spacing, and the first one's time in `begins`. */
static double sample_active_part(const sw_wavelet *wavelet, double duration, double *begins,
                                 double *samples) {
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
  *begins = start += first * step;
  step *= (double)(last - first) / (SAMPLES - 1);
  sample(wavelet, start, step, samples);
  return step;
}

/* Keeps the end of the samples from counting as a jump. A wavelet that moves to another level, as a
 * ramp does, is judged by its rate; one that is still going is faded in and out. Returns
 * whether it is a ramp. */
static bool smooth_ends(double *samples) {
  double level = samples[0], swing = 0, late_swing = 0, travel = 0;
  for (int k = 1; k < SAMPLES; k++) {
    swing = fmax(swing, fabs(samples[k] - level));
    travel += fabs(samples[k] - samples[k - 1]);
    if (k >= SAMPLES - SAMPLES / 64)
      late_swing = fmax(late_swing, fabs(samples[k] - level));
  }
  bool ramp = travel < 2 * fabs(samples[SAMPLES - 1] - level);
  bool going = late_swing > 1e-2 * swing;
  for (int k = 0; k < SAMPLES; k++)
    if (ramp)
      samples[k] = k + 1 < SAMPLES ? samples[k + 1] - samples[k] : 0;
    else if (going)
      samples[k] *= pow(sin(M_PI * k / SAMPLES), 2);
    else
      samples[k] -= level;
  return ramp;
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

/* Fills in the spectrum, and returns the spacing of its frequencies; 0 for a constant. */
static double spectrum_of(const sw_wavelet *wavelet, double duration, double complex *spectrum,
                          sw_wavelet_power *power, sw_error *error) {
  double *samples = sw_new(double, SAMPLES, error), start = 0;
  double step = samples && spectrum ? sample_active_part(wavelet, duration, &start, samples) : 0;
  sw_fourier fourier = {0};
  step = step > 0 && sw_fourier_init(&fourier, PADDED, error) ? step : 0;
  if (step > 0) {
    power->by_rate = smooth_ends(samples);
    for (int k = 0; k < SAMPLES; k++)
      spectrum[k] = samples[k];
    sw_fourier_transform(&fourier, false, spectrum);
    double sum = 0, moment = 0;
    for (int k = 0; k < SAMPLES; k++) {
      sum += samples[k] * samples[k];
      moment += k * samples[k] * samples[k];
    }
    /* A wavelet that goes on for long sends waves from its start. */
    power->onset = start + (sum > 0 ? step * fmin(moment / sum, SAMPLES / 2.0) : 0);
  }
  free(samples);
  free(fourier.turns);
  return step > 0 ? 1 / (step * PADDED) : 0;
}

static sw_band pulse_band(const sw_wavelet *pulse) {
  double ratio = pulse->kind == SW_RICKER ? 2.5 : sqrt(-log(weak));
  return (sw_band){pulse->frequency, ratio * pulse->frequency};
}

static void pulse_power(const sw_wavelet *pulse, sw_wavelet_power *power) {
  power->band = pulse_band(pulse);
  power->onset = pulse->delay;
  power->by_rate = pulse->kind == SW_RAMP;
  for (int k = 0; k < SW_POWER_BINS; k++) {
    double square = pow(sw_power_frequency(power, k) / pulse->frequency, 2);
    power->shares[k] = exp(-2 * square) * (pulse->kind == SW_RICKER ? square * square : 1);
  }
}

bool sw_wavelet_power_of(const sw_wavelet *wavelet, double duration, sw_wavelet_power *power,
                         sw_error *error) {
  *power = (sw_wavelet_power){0};
  if (sw_wavelet_has_frequency(wavelet)) {
    pulse_power(wavelet, power);
    return true;
  }
  double complex *spectrum = sw_new(double complex, PADDED, error);
  double spacing = spectrum_of(wavelet, duration, spectrum, power, error);
  if (spacing > 0)
    power->band = measure(spectrum, spacing);
  /* The bins may be narrower than the spacing, so each takes the mean of its frequencies. */
  for (int k = 0; power->band.highest > 0 && k < SW_POWER_BINS; k++) {
    double width = 2 * sw_power_frequency(power, 0) / spacing;
    int first = (int)fmin(k * width, PADDED / 2.0), last = (int)fmin((k + 1) * width, PADDED / 2.0);
    for (int j = first; j <= last; j++)
      power->shares[k] += pow(cabs(spectrum[j]), 2) / (last - first + 1);
  }
  free(spectrum);
  return !sw_failed(error);
}

bool sw_wavelet_band(const sw_wavelet *wavelet, double duration, sw_band *band, sw_error *error) {
  sw_wavelet_power power;
  bool found = sw_wavelet_power_of(wavelet, duration, &power, error);
  *band = power.band;
  return found;
}
