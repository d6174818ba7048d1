/* Operations on one line of n points in a tensor cell.
 *
 * A folded line holds the sums of mirrored points (and the middle point), then their differences.
 * Every operator here keeps or swaps the two halves, so folding halves the multiplications. */
#ifndef SW_KERNELS_SIMD_LINES_H
#define SW_KERNELS_SIMD_LINES_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

enum { MAX_LINE = 10 };

INLINE int power(int n, int exponent) {
  return (exponent > 0 ? n : 1) * (exponent > 1 ? n : 1) * (exponent > 2 ? n : 1);
}

/* The lines along an axis come in rows, in the order of the points of that axis's sides. */
INLINE int row_length(int d, int n) {
  return d > 1 ? n : 1;
}

INLINE int row_start(int n, int axis, int row) {
  return row * (axis == 2 ? n : n * n);
}

INLINE int row_step(int n, int axis) {
  return axis == 0 ? n : 1;
}

/* A copy that no store can alias, so that short lines' entries stay in registers. */
typedef struct {
  real value[MAX_LINE], slope[MAX_LINE], derivative[MAX_LINE * MAX_LINE];
} line_tables;

INLINE void load_tables(int n, const sw_task *task, line_tables *tables) {
  const sw_line_tables *lines = &task->kernel->lines;
  UNROLLED_FOR (int i = 0; i < n; i++) {
    tables->value[i] = ((const real *)lines->value)[i];
    tables->slope[i] = ((const real *)lines->slope)[i];
    UNROLLED_FOR (int j = 0; j < n; j++)
      tables->derivative[i * n + j] = ((const real *)lines->derivative)[i * n + j];
  }
}

INLINE int even_count(int n) {
  return (n + 1) / 2;
}

INLINE void fold(int n, const vec *line, int stride, vec *folded) {
  UNROLLED_FOR (int i = 0; i < n / 2; i++) {
    folded[i] = line[i * stride] + line[(n - 1 - i) * stride];
    folded[even_count(n) + i] = line[i * stride] - line[(n - 1 - i) * stride];
  }
  if (n % 2)
    folded[n / 2] = line[n / 2 * stride];
}

INLINE void put(vec *target, vec value, bool add) {
  *target = add ? *target + value : value;
}

/* The transpose of `fold`. */
INLINE void unfold(int n, const vec *folded, vec *line, int stride, bool add) {
  UNROLLED_FOR (int i = 0; i < n / 2; i++) {
    put(&line[i * stride], folded[i] + folded[even_count(n) + i], add);
    put(&line[(n - 1 - i) * stride], folded[i] - folded[even_count(n) + i], add);
  }
  if (n % 2)
    put(&line[n / 2 * stride], folded[n / 2], add);
}

/* A row's product with the even or the odd half of a folded line. */
INLINE vec half_dot(int n, bool odd, const real *row, int step, const vec *folded) {
  int first = odd ? even_count(n) : 0;
  int end = odd ? n : even_count(n);
  vec sum = row[first * step] * folded[first];
  UNROLLED_FOR (int i = first + 1; i < end; i++)
    sum += row[i * step] * folded[i];
  return sum;
}

INLINE void differentiate(int n, const real *matrix, bool transposed, const vec *in, vec *out) {
  UNROLLED_FOR (int i = 0; i < n; i++)
    out[i] =
        half_dot(n, i < even_count(n), matrix + (transposed ? i : i * n), transposed ? n : 1, in);
}

/* A row for the lower end, and its mirror image for the upper end. */
INLINE void to_ends(int n, const real *row, const vec *folded, vec *lower, vec *upper) {
  vec even = half_dot(n, false, row, 1, folded);
  vec odd = half_dot(n, true, row, 1, folded);
  *lower = even + odd;
  *upper = even - odd;
}

/* Adds the transpose of `to_ends`. */
INLINE void from_ends(int n, const real *row, vec lower, vec upper, vec *folded) {
  vec even = lower + upper;
  vec odd = lower - upper;
  UNROLLED_FOR (int i = 0; i < n; i++)
    folded[i] += row[i] * (i < even_count(n) ? even : odd);
}

#endif
