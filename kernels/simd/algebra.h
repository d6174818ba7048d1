/* The functions of sw_batch_algebra. */
#ifndef SW_KERNELS_SIMD_ALGEBRA_H
#define SW_KERNELS_SIMD_ALGEBRA_H

#include "kernels/simd/lanes.h"

static void combine(int count, void *out, double a, const void *x, double b, const void *y) {
  for (int i = 0; i < count; i++)
    ((vec *)out)[i] = (real)a * ((const vec *)x)[i] + (real)b * ((const vec *)y)[i];
}

static void add_difference(int count, void *out, const void *x, const void *y) {
  for (int i = 0; i < count; i++)
    ((vec *)out)[i] += ((const vec *)x)[i] - ((const vec *)y)[i];
}

static void multiply(int count, void *out, const void *x, const void *y) {
  for (int i = 0; i < count; i++)
    ((vec *)out)[i] = ((const vec *)x)[i] * ((const vec *)y)[i];
}

/* Both sums below run as two chains, so that neither waits for its own last addition. */
static double dot(int count, const void *x, const void *y) {
  vec sums[2] = {{0}, {0}};
  for (int i = 0; i < count; i += 2)
    UNROLLED_FOR (int k = 0; k < 2; k++)
      if (i + k < count)
        sums[k] += ((const vec *)x)[i + k] * ((const vec *)y)[i + k];
  return lane_sum(sums[0] + sums[1]);
}

static void leap(int count, void *value, void *change, const void *push, double sums[2]) {
  vec *restrict values = value;
  vec *restrict changes = change;
  const vec *restrict pushes = push;
  vec change_sums[2] = {{0}, {0}};
  vec value_sums[2] = {{0}, {0}};
  for (int i = 0; i < count; i += 2)
    UNROLLED_FOR (int k = 0; k < 2; k++)
      if (i + k < count) {
        vec pushed = pushes[i + k];
        vec changed = changes[i + k] + pushed;
        vec moved = values[i + k] + changed;
        changes[i + k] = changed;
        values[i + k] = moved;
        change_sums[k] += changed * changed;
        value_sums[k] += moved * pushed;
      }
  sums[0] = lane_sum(change_sums[0] + change_sums[1]);
  sums[1] = lane_sum(value_sums[0] + value_sums[1]);
}

static void leap_with_momentum(int count, void *value, void *change, const void *push,
                               void *momentum, double share, const void *force, double sums[2]) {
  vec *restrict values = value;
  vec *restrict changes = change;
  vec *restrict momenta = momentum;
  vec change_sum = {0}, value_sum = {0};
  for (int i = 0; i < count; i++) {
    vec forced = ((const vec *)force)[i];
    changes[i] += ((const vec *)push)[i];
    values[i] += changes[i];
    momenta[i] += (real)share * forced;
    change_sum += changes[i] * momenta[i];
    value_sum += values[i] * forced;
  }
  sums[0] = lane_sum(change_sum);
  sums[1] = lane_sum(value_sum);
}

static void symmetric(int count, void *out, const void *matrix, const void *x) {
  vec *restrict outs = out;
  const vec *xs = x;
  const vec *row = matrix;
  for (int i = 0; i < count; row += ++i) {
    vec sum = row[i] * xs[i];
    for (int j = 0; j < i; j++) {
      sum += row[j] * xs[j];
      outs[j] += row[j] * xs[i];
    }
    outs[i] = sum;
  }
}

#endif
