/* The time functions of sources. */
#ifndef SW_KERNELS_MODEL_WAVELET_H
#define SW_KERNELS_MODEL_WAVELET_H

#include "kernels/support/error.h"

#include <stdint.h>

/* A ramp rises from 0 to 1, at the rate of the Gaussian of its frequency. */
typedef enum {
  SW_RICKER,
  SW_GAUSSIAN,
  SW_RAMP,
  SW_WAVELET_FORMULA,
  SW_WAVELET_TABLE
} sw_wavelet_kind;

typedef struct {
  sw_wavelet_kind kind;
  double frequency;                                 /* of the first three */
  double delay;                                     /* every kind is a function of t - delay */
  double (*formula)(const void *context, double t); /* threads call it at once */
  const void *context;
  const char *file;           /* of a table: its full path, or its array's name */
  int64_t sample_count;       /* of a table */
  const double (*samples)[2]; /* [sample_count]: ascending times, with values */
  double interval;            /* between a table's samples if it has no times; else 0 */
  double peak;                /* the largest magnitude in a table */
  bool linear;                /* between samples; else of degree 5 where they are even */
} sw_wavelet;

/* Threads may call it at once. A formula may give NaN or infinity. */
double sw_wavelet_at(const sw_wavelet *wavelet, double t);

static inline bool sw_wavelet_is_pulse(const sw_wavelet *wavelet) {
  return wavelet->kind == SW_RICKER || wavelet->kind == SW_GAUSSIAN;
}

static inline bool sw_wavelet_has_frequency(const sw_wavelet *wavelet) {
  return wavelet->kind <= SW_RAMP;
}

/* Whether they are known to differ in their delay at most. */
bool sw_wavelets_alike(const sw_wavelet *a, const sw_wavelet *b);

/* Of any order, and exact. */
double sw_pulse_derivative(const sw_wavelet *pulse, int derivative, double t);

typedef struct {
  double dominant; /* where the amplitude spectrum peaks; a Gaussian's `frequency` */
  double highest;  /* above which it stays under 3% of that peak: 2.5 times a Ricker's frequency */
} sw_band;

/* Formulas and tables are sampled over a run of this duration, which takes milliseconds. Both
 * frequencies are 0 for a wavelet that is constant. */
bool sw_wavelet_band(const sw_wavelet *wavelet, double duration, sw_band *band, sw_error *error);

enum { SW_POWER_BINS = 128 };

typedef struct {
  sw_band band;
  double
      shares[SW_POWER_BINS]; /* of its square, in any unit, in even bins up to twice band.highest */
  bool by_rate;              /* it moves to another level, and these are of its rate */
  double onset;              /* about when it sends its waves */
} sw_wavelet_power;

static inline double sw_power_frequency(const sw_wavelet_power *power, int bin) {
  return (bin + 0.5) * 2 * power->band.highest / SW_POWER_BINS;
}

/* The same as sw_wavelet_band, with more detail. */
bool sw_wavelet_power_of(const sw_wavelet *wavelet, double duration, sw_wavelet_power *power,
                         sw_error *error);

#endif
