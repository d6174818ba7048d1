/* Impulse responses: traces with their source's wavelet divided out, within its band. */
#ifndef SW_SOLVER_ROOM_IMPULSE_H
#define SW_SOLVER_ROOM_IMPULSE_H

#include "kernels/model/model.h"
#include "kernels/support/fourier.h"

typedef struct {
  sw_fourier fourier;
  double spacing;
  int64_t count;            /* of a trace's samples */
  int64_t length;           /* of a response: less the wavelet's delay, and an end that is faded */
  int64_t lead;             /* samples before t = 0, into which the fading of the band spreads it */
  double band[2];           /* in which nothing is faded */
  double _Complex *inverse; /* [fourier.count] */
} sw_deconvolver;

/* Whether the wavelet is over well before this time. */
bool sw_wavelet_ends_by(const sw_wavelet *wavelet, double duration);

/* `highest` is the wavelet's. Clear it after a failure too. */
bool sw_deconvolver_init(sw_deconvolver *own, const sw_source *source, double highest,
                         double spacing, int64_t count, sw_error *error);
void sw_deconvolver_clear(sw_deconvolver *own);

/* Fills in response[fourier.count], which is real. Its second half comes before t = 0. */
void sw_deconvolve(const sw_deconvolver *own, const double *trace, double _Complex *response);

/* That of a bin of the transform, with its sign. */
static inline double sw_bin_of(const sw_deconvolver *own, int64_t bin) {
  int64_t count = own->fourier.count;
  return (double)(2 * bin <= count ? bin : bin - count) / ((double)count * own->spacing);
}

#endif
