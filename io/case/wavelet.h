/* The time functions of sources. */
#ifndef SW_WAVELET_H
#define SW_WAVELET_H

#include "io/text/formula.h"

#include <stdint.h>

typedef enum { SW_RICKER, SW_GAUSSIAN, SW_WAVELET_FORMULA, SW_WAVELET_TABLE } sw_wavelet_kind;

typedef struct {
  sw_wavelet_kind kind;
  double frequency;           /* Ricker and Gaussian */
  double delay;               /* every kind is a function of t - delay */
  const sw_formula *formula;  /* in t */
  const char *file;           /* of a table: its full path */
  int64_t sample_count;       /* of a table */
  const double (*samples)[2]; /* [sample_count]: ascending times, with values */
  bool linear;                /* between samples; else of degree 5 where they are even */
} sw_wavelet;

/* The wavelet or one of its first three derivatives. Those of formulas and tables are central
 * differences over `step`, the run's time step. Threads may call it at once. */
double sw_wavelet_at(const sw_wavelet *wavelet, int derivative, double t, double step);

typedef struct {
  double dominant; /* where the amplitude spectrum peaks; a Gaussian's `frequency` */
  double highest;  /* above which it stays under 3% of that peak: 2.5 times a Ricker's frequency */
} sw_band;

/* Formulas and tables are sampled over a run of this duration, which takes milliseconds. Both
 * frequencies are 0 for a wavelet that is constant. */
bool sw_wavelet_band(const sw_wavelet *wavelet, double duration, sw_band *band, sw_error *error);

#endif
