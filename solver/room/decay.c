#include "solver/room/decay.h"

#include <complex.h>
#include <math.h>

const char *const sw_measure_names[SW_MEASURE_COUNT] = {"t30", "t20", "edt", "c50", "c80"};

/* An octave's width, over its centre. */
static const double width = 0.7046;

sw_octaves sw_octaves_within(const double band[2]) {
  static const double names[10] = {1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8};
  sw_octaves octaves = {0};
  for (int tenths = -90; tenths <= 150 && octaves.count < SW_MAX_OCTAVES; tenths += 3) {
    double centre = pow(10, tenths / 10.0);
    if (centre / M_SQRT2 >= band[0] && centre * M_SQRT2 <= band[1]) {
      octaves.centres[octaves.count] = centre;
      octaves.nominal[octaves.count++] =
          round(100 * names[(tenths + 100) % 10]) * pow(10, floor(tenths / 10.0)) / 100;
    }
  }
  return octaves;
}

/* Butterworth's, of third order. */
static double complex filter_at(double frequency, double centre) {
  double complex s = I * (frequency / centre - centre / frequency) / width;
  return frequency == 0 ? 0 : 1 / ((s + 1) * (s * s + s + 1));
}

/* Of the samples from `first`, which may be negative, up to `end`. */
static void transform_part(const sw_deconvolver *own, const double complex *response, int64_t first,
                           int64_t end, double complex *spectrum) {
  int64_t count = own->fourier.count;
  for (int64_t k = -count / 2; k < count / 2; k++)
    spectrum[(k + count) % count] =
        k >= first && k < end ? creal(response[(k + count) % count]) : 0;
  sw_fourier_transform(&own->fourier, false, spectrum);
}

/* By its slope, since the low frequencies spread to before the direct sound. */
static int64_t find_onset(const double complex *response, int64_t length) {
  double peak = 0;
  for (int64_t k = 0; k < length; k++)
    peak = fmax(peak, fabs(creal(response[k + 1] - response[k])));
  int64_t onset = 0;
  while (onset < length && fabs(creal(response[onset + 1] - response[onset])) < 0.3 * peak)
    onset++;
  return onset;
}

/* Replaces the samples by Schroeder's curve: the energy that is still to come. Returns the part of
 * that which lies beyond the end, if the last decay goes on; NaN if there is no decay. */
static double integrate_back(double complex *samples, int64_t length) {
  double sum = 0;
  for (int64_t k = length - 1; k >= 0; k--)
    samples[k] = sum += pow(creal(samples[k]), 2);
  double last = creal(samples[length - length / 4 - 1]),
         ratio = last / (creal(samples[length / 2]) - last);
  double tail = ratio < 0.8 ? last * ratio / (1 - ratio) : last < 1e-6 * sum ? 0 : NAN;
  for (int64_t k = 0; k < length; k++)
    samples[k] += tail;
  return tail;
}

/* The time for 60 dB, along the line that best fits the curve between two levels. */
static double decay_time(const double complex *curve, int64_t onset, int64_t length, double spacing,
                         double from, double to) {
  double whole = creal(curve[0]), n = 0, x = 0, y = 0, xx = 0, xy = 0;
  if (!(10 * log10(creal(curve[length - 1]) / whole) < to - 3))
    return NAN;
  for (int64_t k = onset; k < length; k++) {
    double level = 10 * log10(creal(curve[k]) / whole), time = (double)(k - onset) * spacing;
    if (level <= from && level >= to) {
      n++;
      x += time;
      y += level;
      xx += time * time;
      xy += time * level;
    }
  }
  return -60 * (n * xx - x * x) / (n * xy - x * y);
}

/* The response is cut before it is filtered, so that the filters' delay does not count. */
static void band_energies(const sw_deconvolver *own, const double complex *response, int64_t first,
                          int64_t end, const sw_octaves *octaves, double complex *work,
                          double *energies) {
  transform_part(own, response, first, end, work);
  for (int band = 0; band < octaves->count; band++) {
    energies[band] = 0;
    for (int64_t bin = 1; 2 * bin < own->fourier.count; bin++)
      energies[band] +=
          2 * pow(cabs(work[bin] * filter_at(sw_bin_of(own, bin), octaves->centres[band])), 2) /
          (double)own->fourier.count;
  }
}

void sw_measure_room(const sw_deconvolver *own, const double _Complex *response,
                     const sw_octaves *octaves, double _Complex *work,
                     double measures[SW_MEASURE_COUNT][SW_MAX_OCTAVES]) {
  static const double levels[][2] = {
      [SW_T30] = {-5, -35}, [SW_T20] = {-5, -25}, [SW_EDT] = {0, -10}};
  int64_t length = own->length, onset = find_onset(response, length), before = -length / 4;
  double tails[SW_MAX_OCTAVES], early[SW_MAX_OCTAVES], late[SW_MAX_OCTAVES];
  for (int band = 0; band < octaves->count; band++) {
    transform_part(own, response, before, length, work);
    for (int64_t bin = 0; bin < own->fourier.count; bin++)
      work[bin] *= filter_at(sw_bin_of(own, bin), octaves->centres[band]);
    sw_fourier_transform(&own->fourier, true, work);
    tails[band] = integrate_back(work, length);
    for (int measure = SW_T30; measure <= SW_EDT; measure++) {
      double time =
          decay_time(work, onset, length, own->spacing, levels[measure][0], levels[measure][1]);
      measures[measure][band] = time * width * octaves->centres[band] > 8 ? time : NAN;
    }
  }
  for (int measure = SW_C50; measure <= SW_C80; measure++) {
    int64_t split = onset + (int64_t)fmin((measure == SW_C50 ? 0.05 : 0.08) / own->spacing + 0.5,
                                          (double)length);
    band_energies(own, response, before, split, octaves, work, early);
    band_energies(own, response, split, length, octaves, work, late);
    for (int band = 0; band < octaves->count; band++)
      measures[measure][band] = tails[band] < 0.1 * late[band]
                                    ? 10 * log10(early[band] / (late[band] + tails[band]))
                                    : NAN;
  }
}
