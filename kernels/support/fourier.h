/* The discrete Fourier transform. */
#ifndef SW_KERNELS_SUPPORT_FOURIER_H
#define SW_KERNELS_SUPPORT_FOURIER_H

#include "kernels/support/error.h"

#include <stdint.h>

typedef struct {
  int64_t count; /* a power of 2 */
  double _Complex *turns;
} sw_fourier;

/* For the least such count that is at least this. Release `turns` with free(). */
bool sw_fourier_init(sw_fourier *fourier, int64_t least, sw_error *error);

/* In place, with exp(-2πi jk/count); or `back` with the other sign, and over the count. Threads may
 * call it at once. */
void sw_fourier_transform(const sw_fourier *fourier, bool back, double _Complex *values);

#endif
