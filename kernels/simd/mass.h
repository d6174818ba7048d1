/* Between mass-orthonormal unknowns and the reference basis. */
#ifndef SW_KERNELS_SIMD_MASS_H
#define SW_KERNELS_SIMD_MASS_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

/* A triangle's rows go this many at a time, after those that are left over. */
enum { TOGETHER_ROWS = 4 };

INLINE void rows_in(int count, int first, const vec *factor, const vec *in, vec *restrict out) {
  const vec *rows[TOGETHER_ROWS];
  vec x[TOGETHER_ROWS];
  UNROLLED_FOR (int k = 0; k < count; k++) {
    rows[k] = factor + sw_packed(first + k, 0);
    x[k] = in[first + k];
  }
  for (int i = 0; i < first; i++) {
    vec sum = out[i];
    UNROLLED_FOR (int k = 0; k < count; k++)
      sum += rows[k][i] * x[k];
    out[i] = sum;
  }
  UNROLLED_FOR (int i = 0; i < count; i++) {
    vec sum = {0};
    UNROLLED_FOR (int k = i; k < count; k++)
      sum += rows[k][first + i] * x[k];
    out[first + i] = sum;
  }
}

static void triangle_in(int size, const vec *factor, const vec *in, vec *out) {
  for (int row = 0; row < size % TOGETHER_ROWS; row++)
    rows_in(1, row, factor, in, out);
  for (int row = size % TOGETHER_ROWS; row < size; row += TOGETHER_ROWS)
    rows_in(TOGETHER_ROWS, row, factor, in, out);
}

INLINE void rows_out(int count, int first, const vec *factor, real scale, const vec *in,
                     vec *restrict out) {
  const vec *rows[TOGETHER_ROWS];
  vec sums[TOGETHER_ROWS];
  UNROLLED_FOR (int k = 0; k < count; k++) {
    rows[k] = factor + sw_packed(first + k, 0);
    sums[k] = (vec){0};
    UNROLLED_FOR (int i = 0; i <= k; i++)
      sums[k] += rows[k][first + i] * in[first + i];
  }
  for (int i = 0; i < first; i++)
    UNROLLED_FOR (int k = 0; k < count; k++)
      sums[k] += rows[k][i] * in[i];
  UNROLLED_FOR (int k = 0; k < count; k++)
    out[first + k] = sums[k] * scale;
}

static void triangle_out(int size, const vec *factor, real scale, const vec *in, vec *out) {
  for (int row = 0; row < size % TOGETHER_ROWS; row++)
    rows_out(1, row, factor, scale, in, out);
  for (int row = size % TOGETHER_ROWS; row < size; row += TOGETHER_ROWS)
    rows_out(TOGETHER_ROWS, row, factor, scale, in, out);
}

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
  triangle_in(size, factor, in, out);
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
  triangle_out(size, factor, scale, in, out);
}

#endif
