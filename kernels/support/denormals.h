/* Flushing denormal numbers to zero. Wave fronts are full of them, and they are very slow. */
#ifndef SW_KERNELS_SUPPORT_DENORMALS_H
#define SW_KERNELS_SUPPORT_DENORMALS_H

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

typedef unsigned sw_float_mode;

/* For this thread. Returns the mode to restore. */
static inline sw_float_mode sw_flush_denormals(void) {
#ifdef __x86_64__
  enum { FLUSH_RESULTS = 0x8000, FLUSH_INPUTS = 0x40 };
  sw_float_mode mode = _mm_getcsr();
  _mm_setcsr(mode | FLUSH_RESULTS | FLUSH_INPUTS);
  return mode;
#else
  return 0;
#endif
}

static inline void sw_restore_float_mode(sw_float_mode mode) {
#ifdef __x86_64__
  _mm_setcsr(mode);
#else
  (void)mode;
#endif
}

#endif
