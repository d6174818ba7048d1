/* Lessens the contrast inside a cell, in favour of the material that fills most of it. */
#ifndef SW_KERNELS_SPACE_LIMITER_H
#define SW_KERNELS_SPACE_LIMITER_H

#include "kernels/space/subsamples.h"

/* What a cell holds, before any limit. */
typedef struct {
  const sw_mixture *mixture;
  int gauge_count, places[SW_MAX_GRADIENT];
  double least[SW_MAX_GRADIENT], most[SW_MAX_GRADIENT]; /* by gauge */
  double contrast;                                      /* the largest most/least */
  double slowest, fastest;                              /* squared speeds */
  double typical[SW_MAX_ROW];                           /* the values that prevail */
} sw_limiter;

/* All but `typical`. */
void sw_limiter_init(sw_limiter *limiter, const sw_mixture *mixture, const sw_subsamples *samples);
bool sw_limiter_find_typical(sw_limiter *limiter, const sw_subsamples *samples, sw_error *error);

/* Changes a row of values so that no modulus spans more than this contrast in the cell, and its
 * speed stays within those of the cell. Returns whether ρ or a modulus changed by over a tenth. */
bool sw_limit(const sw_limiter *limiter, double contrast, double *values);

#endif
