/* The functions of sw_batch_algebra for the layer beyond open sides. */
#ifndef SW_KERNELS_SIMD_OPEN_LAYER_H
#define SW_KERNELS_SIMD_OPEN_LAYER_H

#include "kernels/element/basis.h"
#include "kernels/simd/lane_types.h"
#include "kernels/simd/lanes.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MOST_POINTS = SW_MAX_DEGREE + 1 };

/* Calls a body with the number of points as a constant. */
#define BY_POINTS(points, body, ...)                                                               \
  switch (points) {                                                                                \
  case 2:                                                                                          \
    body(2, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 3:                                                                                          \
    body(3, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 4:                                                                                          \
    body(4, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 5:                                                                                          \
    body(5, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 6:                                                                                          \
    body(6, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 7:                                                                                          \
    body(7, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  case 8:                                                                                          \
    body(8, __VA_ARGS__);                                                                          \
    break;                                                                                         \
  default:                                                                                         \
    body(9, __VA_ARGS__);                                                                          \
  }

INLINE void along_lines_of(int n, sw_lines lines, const vec *matrix, bool transposed, vec *out,
                           const vec *x) {
  int down = transposed ? 1 : n, across = transposed ? n : 1;
  for (int block = 0; block < lines.count; block += n * lines.stride)
    for (int start = block; start < block + lines.stride; start++) {
      vec sums[MOST_POINTS] = {{0}};
      for (int j = 0; j < n; j++)
        UNROLLED_FOR (int i = 0; i < n; i++)
          sums[i] += matrix[i * down + j * across] * x[start + j * lines.stride];
      UNROLLED_FOR (int i = 0; i < n; i++)
        out[start + i * lines.stride] = sums[i];
    }
}

static void along_lines(sw_lines lines, const void *matrix, bool transposed, void *out,
                        const void *x){
    BY_POINTS(lines.points, along_lines_of, lines, matrix, transposed, out, x)}

INLINE
    void shared_product_of(int fields, const sw_shared_matrix *matrix, bool add, vec *restrict out,
                           int out_stride, const vec *restrict x, int x_stride) {
  const real *entry = matrix->entries;
  for (int row = 0, k = 0; row < matrix->rows; row += SW_BLOCK_ROWS) {
    vec sums[3][SW_BLOCK_ROWS] = {{{0}}};
    for (; k < matrix->ends[row / SW_BLOCK_ROWS]; k++, entry += SW_BLOCK_ROWS)
      UNROLLED_FOR (int a = 0; a < fields; a++)
        UNROLLED_FOR (int i = 0; i < SW_BLOCK_ROWS; i++)
          sums[a][i] += entry[i] * x[a * x_stride + matrix->places[k]];
    UNROLLED_FOR (int a = 0; a < fields; a++)
      UNROLLED_FOR (int i = 0; i < SW_BLOCK_ROWS; i++)
        if (row + i < matrix->rows)
          out[a * out_stride + row + i] =
              add ? out[a * out_stride + row + i] + sums[a][i] : sums[a][i];
  }
}

static void shared_product(const sw_shared_matrix *matrix, int fields, bool add, void *out,
                           int out_stride, const void *x, int x_stride) {
  if (fields == 3)
    shared_product_of(3, matrix, add, out, out_stride, x, x_stride);
  else if (fields == 2)
    shared_product_of(2, matrix, add, out, out_stride, x, x_stride);
  else
    shared_product_of(1, matrix, add, out, out_stride, x, x_stride);
}

static void mix(int rows, int columns, bool transposed, int count, void *out, const void *weights,
                const void *x) {
  for (int a = 0; a < rows; a++) {
    vec *restrict outs = (vec *)out + a * count;
    const vec *own = (const vec *)weights + (transposed ? a : a * columns);
    for (int i = 0; i < count; i++) {
      vec sum = {0};
      for (int b = 0; b < columns; b++)
        sum += own[transposed ? b * rows : b] * ((const vec *)x)[b * count + i];
      outs[i] = sum;
    }
  }
}

/* Lanes whose sources are in one batch take one shuffle together. */
static void gather(int count, void *out, const void *from, const int64_t *offsets) {
  vec *restrict outs = out;
  unsigned done = 0;
  memset(out, 0, (size_t)count * sizeof(vec));
  for (int first = 0; first < LANES; first++) {
    if (offsets[first] < 0 || done >> first & 1)
      continue;
    lane_numbers pattern = each_lane();
    for (int lane = first; lane < LANES; lane++)
      if (offsets[lane] >= 0 && offsets[lane] / LANES == offsets[first] / LANES) {
        pattern[lane] = (SIMD_INTEGER)(LANES + offsets[lane] % LANES);
        done |= 1U << lane;
      }
    const vec *source = (const vec *)from + offsets[first] / LANES;
    for (int k = 0; k < count; k++)
      outs[k] = shuffle(outs[k], source[k], pattern);
  }
}

/* Returns what the filter adds. */
INLINE vec filtered(const vec *numbers, vec *memory, vec y) {
  vec input = numbers[SW_FILTER_GAIN] * y, psi = *memory + input;
  *memory = numbers[SW_FILTER_DECAY] * psi + input;
  return numbers[SW_FILTER_WEIGHT] * psi;
}

static void filter(int stages, int count, const void *numbers, void *memory, int memory_stride,
                   void *y) {
  vec own[2 * SW_FILTER_NUMBERS], *restrict memories = memory, *restrict ys = y;
  memcpy(own, numbers, sizeof own);
  for (int i = 0; i < count; i++) {
    vec added = filtered(own, &memories[i], ys[i]);
    ys[i] = stages > 1 ? added + filtered(own + SW_FILTER_NUMBERS, &memories[memory_stride + i],
                                          ys[i] + added)
                       : added;
  }
}

/* The value at each end, and then the slope, of a line of width 1. */
INLINE void line_ends(int n, const real *tables, const vec *x, int stride, vec ends[4]) {
  UNROLLED_FOR (int k = 0; k < 4; k++) {
    ends[k] = (vec){0};
    UNROLLED_FOR (int i = 0; i < n; i++)
      ends[k] += tables[k * n + i] * x[i * stride];
  }
}

INLINE void trace_lines_of(int n, const sw_matched_lines *own, vec *restrict traces, const vec *x) {
  int stride = own->lines.stride, count = own->lines.count / n;
  vec root = ((const vec *)own->numbers)[SW_LINE_ROOT], cube = root * root * root;
  for (int block = 0; block < own->lines.count; block += n * stride)
    for (int start = block; start < block + stride; start++, traces++) {
      vec ends[4];
      line_ends(n, own->tables, x + start, stride, ends);
      UNROLLED_FOR (int end = 0; end < 2; end++) {
        traces[2 * end * count] = root * ends[end];
        traces[(2 * end + 1) * count] = cube * ends[2 + end];
      }
    }
}

static void trace_lines(const sw_matched_lines *own, void *traces,
                        const void *x){BY_POINTS(own->lines.points, trace_lines_of, own, traces, x)}

INLINE void match_line(int n, const sw_matched_lines *own, vec weight, vec *restrict force,
                       vec *restrict memory, const vec *across, const vec *x) {
  const real *tables = own->tables;
  const vec *numbers = own->numbers;
  int stride = own->lines.stride, count = own->lines.count / n;
  vec root = numbers[SW_LINE_ROOT], cube = root * root * root, ends[4], tests[4], far[2], added[2];
  line_ends(n, tables, x, stride, ends);
  UNROLLED_FOR (int end = 0; end < 2; end++) {
    const vec *side = numbers + SW_LINE_ENDS + end * SW_END_NUMBERS;
    vec share = side[SW_END_SHARE], gap = share * (across[2 * end * count] - root * ends[end]);
    tests[end] = -root * share * (cube * ends[2 + end] + side[SW_END_PENALTY] * gap);
    tests[2 + end] = cube * gap;
    far[end] = root * share * (across[(2 * end + 1) * count] - side[SW_END_PENALTY_ACROSS] * gap);
    added[end] = filtered(side + SW_END_FILTER, &memory[2 * n + end], far[end]);
  }
  for (int i = 0; i < n; i++) {
    vec form = {0};
    UNROLLED_FOR (int j = 0; j < n; j++)
      form += tables[(4 + i) * n + j] * x[j * stride];
    form *= cube * root;
    UNROLLED_FOR (int k = 0; k < 4; k++)
      form += tables[k * n + i] * tests[k];
    vec change =
        filtered(numbers, &memory[2 * i], form) + tables[i] * added[0] + tables[n + i] * added[1];
    form += change + tables[i] * far[0] + tables[n + i] * far[1];
    force[i * stride] -= weight * (change + filtered(numbers, &memory[2 * i + 1], form));
  }
}

INLINE void match_lines_of(int n, const sw_matched_lines *own, vec *force, vec *memory,
                           const vec *across, const vec *x) {
  const vec *weight = own->weights;
  for (int block = 0; block < own->lines.count; block += n * own->lines.stride)
    for (int start = block; start < block + own->lines.stride; start++, memory += 2 * n + 2)
      match_line(n, own, *weight++, force + start, memory, across++, x + start);
}

static void match_lines(const sw_matched_lines *own, void *force, void *memory, const void *across,
                        const void *x) {
  BY_POINTS(own->lines.points, match_lines_of, own, force, memory, across, x)
}

#endif
