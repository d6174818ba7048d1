/* The functions of sw_batch_algebra for absorbing faces. */
#ifndef SW_KERNELS_SIMD_OUTER_H
#define SW_KERNELS_SIMD_OUTER_H

#include "kernels/simd/lanes.h"

static void add_outer(int length, const int *places, int rank, void *out, const void *columns,
                      const void *x) {
  vec *restrict outs = out;
  const vec *xs = x;
  const vec *first = columns;
  for (; rank >= 2; rank -= 2, first += 2 * length) {
    const vec *second = first + length;
    vec sums[2] = {{0}, {0}};
    for (int i = 0; i < length; i++) {
      sums[0] += first[i] * xs[places[i]];
      sums[1] += second[i] * xs[places[i]];
    }
    for (int i = 0; i < length; i++)
      outs[places[i]] += first[i] * sums[0] + second[i] * sums[1];
  }
  if (rank == 0)
    return;
  vec sum = {0};
  for (int i = 0; i < length; i++)
    sum += first[i] * xs[places[i]];
  for (int i = 0; i < length; i++)
    outs[places[i]] += first[i] * sum;
}

static void add_outer_in_lane(int lane, int length, const int *places, int rank, void *out,
                              const void *columns, const void *x) {
  int count = (length + LANES - 1) / LANES;
  vec xs[count], outs[count];
  for (int i = 0; i < count; i++)
    xs[i] = outs[i] = (vec){0};
  for (int i = 0; i < length; i++)
    ((real *)xs)[i] = ((const vec *)x)[places[i]][lane];
  for (const vec *column = columns; rank > 0; rank--, column += count) {
    vec sum = {0};
    for (int i = 0; i < count; i++)
      sum += column[i] * xs[i];
    real weight = (real)lane_sum(sum);
    for (int i = 0; i < count; i++)
      outs[i] += weight * column[i];
  }
  for (int i = 0; i < length; i++)
    ((real *)out)[places[i] * LANES + lane] += ((real *)outs)[i];
}

static void add_mixed(int fields, int count, void *out, const void *weights, const void *x) {
  vec *restrict outs = out;
  for (int a = 0; a < fields; a++)
    for (int b = 0; b < fields; b++) {
      vec weight = ((const vec *)weights)[a * fields + b];
      for (int i = 0; i < count; i++)
        outs[a * count + i] += weight * ((const vec *)x)[b * count + i];
    }
}

#endif
