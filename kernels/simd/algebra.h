/* The functions of sw_batch_algebra. */
#ifndef SW_ALGEBRA_H
#define SW_ALGEBRA_H

#include "kernels/simd/lanes.h"

static void combine(int count, void *out, double a, const void *x, double b, const void *y) {
  for (int i = 0; i < count; i++)
    ((vec *)out)[i] = (real)a * ((const vec *)x)[i] + (real)b * ((const vec *)y)[i];
}

static void multiply(int count, void *out, const void *x, const void *y) {
  for (int i = 0; i < count; i++)
    ((vec *)out)[i] = ((const vec *)x)[i] * ((const vec *)y)[i];
}

static double dot(int count, const void *x, const void *y) {
  vec sum = {0};
  for (int i = 0; i < count; i++)
    sum += ((const vec *)x)[i] * ((const vec *)y)[i];
  return lane_sum(sum);
}

static void leap(int count, void *value, void *change, const void *push, double sums[2]) {
  vec *restrict values = value;
  vec *restrict changes = change;
  const vec *pushes = push;
  vec change_sum = {0};
  vec value_sum = {0};
  for (int i = 0; i < count; i++) {
    changes[i] += pushes[i];
    values[i] += changes[i];
    change_sum += changes[i] * changes[i];
    value_sum += values[i] * pushes[i];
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
