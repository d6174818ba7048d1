#include "solver/room/impulse.h"

#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* The wavelet's level, over its peak, at which the response begins to fade, and is gone. */
static const double whole_level = 0.03, least_level = 0.003;

static const double faded_share = 0.05;

bool sw_wavelet_ends_by(const sw_wavelet *wavelet, double duration) {
  enum { SAMPLES = 100000 };
  double peaks[2] = {0, 0};
  for (int k = 0; k < SAMPLES; k++)
    peaks[k > SAMPLES * 3 / 4] =
        fmax(peaks[k > SAMPLES * 3 / 4], fabs(sw_wavelet_at(wavelet, duration * k / SAMPLES)));
  return peaks[1] < 1e-3 * peaks[0];
}

static double ramp(double value, double from, double to) {
  return pow(sin(M_PI / 2 * fmin(fmax(log(value / from) / log(to / from), 0), 1)), 2);
}

/* In a closed room the mean pressure may keep on rising. Second differences take that out, so that
 * it cannot leak into the band from the trace's end. */
static void transform(const sw_deconvolver *own, const double *samples, double complex *spectrum) {
  for (int64_t k = 0; k < own->fourier.count; k++) {
    double left = fmin((double)(own->count - k) / (faded_share * (double)own->count), 1);
    spectrum[k] =
        k >= own->count
            ? 0
            : (samples[k] - (k > 0 ? 2 * samples[k - 1] : 0) + (k > 1 ? samples[k - 2] : 0)) *
                  pow(sin(M_PI / 2 * left), 2);
  }
  sw_fourier_transform(&own->fourier, false, spectrum);
}

static double level_of(const sw_deconvolver *own, int64_t bin) {
  return bin == 0 ? 0
                  : cabs(own->inverse[bin]) /
                        pow(2 * sin(M_PI * (double)bin / (double)own->fourier.count), 2);
}

/* Turns the wavelet's spectrum into its inverse. */
static void invert(sw_deconvolver *own, double highest) {
  double lowest = highest / 25, peak = 0;
  int64_t top = 0;
  for (int64_t bin = 1; 2 * bin < own->fourier.count; bin++)
    if (sw_bin_of(own, bin) >= lowest && level_of(own, bin) > peak)
      peak = level_of(own, top = bin);
  for (int end = 0; end < 2; end++) {
    int64_t bin = top;
    while (sw_bin_of(own, bin) >= lowest && level_of(own, bin) >= whole_level * peak)
      bin += end ? 1 : -1;
    own->band[end] = fabs(sw_bin_of(own, bin));
  }
  for (int64_t bin = 0; bin < own->fourier.count; bin++) {
    double weight = bin == 0 ? 0
                             : ramp(level_of(own, bin), least_level * peak, whole_level * peak) *
                                   ramp(fabs(sw_bin_of(own, bin)), lowest / 3, lowest);
    own->inverse[bin] = weight > 0 ? weight / (own->inverse[bin] * own->spacing) : 0;
  }
}

bool sw_deconvolver_init(sw_deconvolver *own, const sw_source *source, double highest,
                         double spacing, int64_t count, sw_error *error) {
  *own = (sw_deconvolver){.spacing = spacing, .count = count};
  double *wavelet = sw_new(double, count, error);
  if (wavelet && sw_fourier_init(&own->fourier, 2 * count, error) &&
      (own->inverse = sw_new(double complex, own->fourier.count, error))) {
    int64_t delay = 0;
    for (int64_t k = 0; k < count; k++) {
      wavelet[k] = source->amplitude * sw_wavelet_at(&source->wavelet, (double)k * spacing);
      delay = fabs(wavelet[k]) > fabs(wavelet[delay]) ? k : delay;
    }
    own->length = (int64_t)fmax((1 - faded_share) * (double)count - (double)delay, 1);
    transform(own, wavelet, own->inverse);
    invert(own, highest);
    own->lead = (int64_t)fmin(3 / (own->band[0] * spacing), (double)count / 2);
  }
  free(wavelet);
  return !sw_failed(error);
}

void sw_deconvolver_clear(sw_deconvolver *own) {
  free(own->fourier.turns);
  free(own->inverse);
}

void sw_deconvolve(const sw_deconvolver *own, const double *trace, double _Complex *response) {
  transform(own, trace, response);
  for (int64_t bin = 0; bin < own->fourier.count; bin++)
    response[bin] *= own->inverse[bin];
  sw_fourier_transform(&own->fourier, true, response);
}
