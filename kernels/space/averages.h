/* From a cell's subsamples to the parts at its nodes. */
#ifndef SW_KERNELS_SPACE_AVERAGES_H
#define SW_KERNELS_SPACE_AVERAGES_H

#include "kernels/space/limiter.h"

/* Start it as zeros, and release it with sw_averages_clear. It serves one cell after another. */
typedef struct {
  double *rows;   /* [subsample][part] */
  double *binned; /* [node][part] */
  int64_t row_capacity, binned_capacity;
} sw_averages;

/* Projects the subsamples, limited to this contrast unless it is infinite. `basis` is the cell's at
 * its nodes. Release the result with free(). */
sw_projection *sw_average(sw_averages *work, sw_subsamples *samples, const sw_cell_medium *cell,
                          const double *basis, const sw_mixture *layers, const sw_limiter *limiter,
                          double contrast, sw_error *error);

void sw_averages_clear(sw_averages *work);

#endif
