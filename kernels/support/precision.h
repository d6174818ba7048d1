/* The precision in which a run steps. */
#ifndef SW_KERNELS_SUPPORT_PRECISION_H
#define SW_KERNELS_SUPPORT_PRECISION_H

#include <stddef.h>

typedef enum { SW_DOUBLE, SW_SINGLE } sw_precision;

static inline size_t sw_scalar_size(sw_precision precision) {
  return precision == SW_SINGLE ? sizeof(float) : sizeof(double);
}

#endif
