/* The kernels as built for one instruction set and one precision. */
#ifndef SW_KERNELS_SIMD_BACKEND_H
#define SW_KERNELS_SIMD_BACKEND_H

#include "kernels/simd/kernel.h"

typedef struct {
  int lanes;
  size_t scalar_size;
  /* Fills in the kernel's last fields. */
  void (*bind)(sw_kernel *kernel);
  const struct sw_batch_algebra *algebra;
  /* Runs multiply-adds on registers alone, for benchmarks, and returns how many flops. */
  double (*spin)(int64_t rounds);
} sw_backend;

#endif
