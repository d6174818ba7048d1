/* Between mass-orthonormal unknowns and the reference basis. */
#ifndef SW_KERNELS_SIMD_MASS_H
#define SW_KERNELS_SIMD_MASS_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

/* out = L⁻ᵀ·input, for one component. */
INLINE void mass_in(const sw_task *task, int size, int component, vec *restrict out) {
  const vec *factor = task->coefficients;
  const vec *in = (const vec *)task->input + component * size;
  if (task->kernel->mass_kind != SW_MASS_TRIANGLE) {
    int step = task->kernel->mass_kind == SW_MASS_DIAGONAL;
    for (int i = 0; i < size; i++)
      out[i] = factor[i * step] * in[i];
    return;
  }
  for (int row = 0; row < size; factor += ++row) {
    vec x = in[row];
    for (int i = 0; i < row; i++)
      out[i] += factor[i] * x;
    out[row] = factor[row] * x;
  }
}

/* result = scale·L⁻¹·in, for one component. */
INLINE void mass_out(const sw_task *task, int size, int component, const vec *restrict in) {
  const vec *factor = task->coefficients;
  vec *out = (vec *)task->result + component * size;
  real scale = (real)task->scale;
  if (task->kernel->mass_kind != SW_MASS_TRIANGLE) {
    int step = task->kernel->mass_kind == SW_MASS_DIAGONAL;
    for (int i = 0; i < size; i++)
      out[i] = factor[i * step] * in[i] * scale;
    return;
  }
  for (int row = 0; row < size; factor += ++row) {
    vec sum = factor[row] * in[row];
    for (int i = 0; i < row; i++)
      sum += factor[i] * in[i];
    out[row] = sum * scale;
  }
}

#endif
