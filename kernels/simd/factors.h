/* Between Dubiner's modes of degree q and the n points a direction of a collapsed rule, one axis at
 * a time. Mode j of total degree t on a triangle has the line's mode t - j as its first factor. */
#ifndef SW_KERNELS_SIMD_FACTORS_H
#define SW_KERNELS_SIMD_FACTORS_H

#include "kernels/simd/lines.h"

enum { MAX_SECTION = (SW_MAX_DEGREE + 1) * (SW_MAX_DEGREE + 2) / 2 };

#define EACH_MODE(...) _Pragma("GCC unroll 45") for (__VA_ARGS__)

INLINE int section_modes(int q) {
  return (q + 1) * (q + 2) / 2;
}

/* The points are symmetric, and the modes even and odd in turn. */
INLINE void line_to_points(int n, int q, const real *table, int width, const vec *modes,
                           vec *points) {
  UNROLLED_FOR (int a = 0; a < even_count(n); a++) {
    vec halves[2] = {table[a * width] * modes[0], {0}};
    UNROLLED_FOR (int i = 1; i <= q; i++)
      if (i % 2 == 0 || a < n / 2)
        halves[i % 2] = i == 1 ? table[a * width + i] * modes[i]
                               : halves[i % 2] + table[a * width + i] * modes[i];
    points[a] = a < n / 2 ? halves[0] + halves[1] : halves[0];
    if (a < n / 2)
      points[n - 1 - a] = halves[0] - halves[1];
  }
}

INLINE void line_from_points(int n, int q, const real *table, int width, const vec *points,
                             vec *modes) {
  vec folded[MAX_LINE];
  fold(n, points, 1, folded);
  UNROLLED_FOR (int i = 0; i <= q; i++) {
    const vec *half = i % 2 ? folded + even_count(n) : folded;
    vec sum = table[i] * half[0];
    int count = i % 2 ? n / 2 : even_count(n);
    UNROLLED_FOR (int a = 1; a < count; a++)
      sum += table[a * width + i] * half[a];
    modes[i] = sum;
  }
}

INLINE void section_to_points(int n, int q, const sw_collapsed_tables *tables,
                              const vec *restrict modes, vec *restrict points) {
  const real *first = tables->factors[0], *second = tables->factors[1];
  int width = tables->widths[0], step = tables->widths[1];
  for (int b = 0; b < n; b++, second += step, points += n) {
    vec line[MAX_LINE];
    UNROLLED_FOR (int total = 0; total <= q; total++)
      UNROLLED_FOR (int j = 0; j <= total; j++) {
        int mode = section_modes(total - 1) + j;
        line[total - j] =
            j == 0 ? second[mode] * modes[mode] : line[total - j] + second[mode] * modes[mode];
      }
    line_to_points(n, q, first, width, line, points);
  }
}

INLINE void section_from_points(int n, int q, const sw_collapsed_tables *tables,
                                const vec *restrict points, vec *restrict modes) {
  const real *first = tables->factors[0], *second = tables->factors[1];
  int width = tables->widths[0], step = tables->widths[1];
  vec sums[MAX_SECTION];
  EACH_MODE(int mode = 0; mode < section_modes(q); mode++)
  sums[mode] = (vec){0};
  for (int b = 0; b < n; b++, second += step, points += n) {
    vec line[MAX_LINE];
    line_from_points(n, q, first, width, points, line);
    UNROLLED_FOR (int total = 0; total <= q; total++)
      UNROLLED_FOR (int j = 0; j <= total; j++)
        sums[section_modes(total - 1) + j] +=
            second[section_modes(total - 1) + j] * line[total - j];
  }
  EACH_MODE(int mode = 0; mode < section_modes(q); mode++)
  modes[mode] = sums[mode];
}

/* Between a tetrahedron's modes and those of one layer, whose row of the third factor is given. The
 * way back adds. */
INLINE void to_layer(int q, const real *row, const vec *restrict modes, vec *restrict layer) {
  UNROLLED_FOR (int total = 0; total <= q; total++) {
    EACH_MODE(int k = 0; k < section_modes(total); k++)
    layer[k] = k >= section_modes(total - 1) ? row[k] * modes[k] : layer[k] + row[k] * modes[k];
    row += section_modes(total);
    modes += section_modes(total);
  }
}

INLINE void from_layer(int q, const real *row, const vec *restrict layer, vec *restrict modes) {
  UNROLLED_FOR (int total = 0; total <= q; total++) {
    EACH_MODE(int k = 0; k < section_modes(total); k++)
    modes[k] += row[k] * layer[k];
    row += section_modes(total);
    modes += section_modes(total);
  }
}

typedef void stage(const sw_collapsed_tables *tables, const vec *in, vec *out);
typedef void layer_stage(const real *row, const vec *in, vec *out);

/* Each by dimension, less one. */
typedef struct {
  stage *to_points[2], *from_points[2];
} stages;

/* clang-format off */
#define STAGES(n, q) \
  static void line_out_##n##_##q(const sw_collapsed_tables *t, const vec *in, vec *out) { line_to_points(n, q, t->factors[0], t->widths[0], in, out); } \
  static void line_in_##n##_##q(const sw_collapsed_tables *t, const vec *in, vec *out) { line_from_points(n, q, t->factors[0], t->widths[0], in, out); } \
  static void section_out_##n##_##q(const sw_collapsed_tables *t, const vec *in, vec *out) { section_to_points(n, q, t, in, out); } \
  static void section_in_##n##_##q(const sw_collapsed_tables *t, const vec *in, vec *out) { section_from_points(n, q, t, in, out); }
#define STAGE_ENTRY(n, q) [n][q] = {{line_out_##n##_##q, section_out_##n##_##q}, {line_in_##n##_##q, section_in_##n##_##q}},
#define EACH_STAGE(X) X(2, 0) X(2, 1) X(3, 0) X(3, 1) X(3, 2) X(4, 1) X(4, 2) X(4, 3) X(5, 2) X(5, 3) X(5, 4) \
  X(6, 3) X(6, 4) X(6, 5) X(7, 4) X(7, 5) X(7, 6) X(8, 5) X(8, 6) X(8, 7) X(9, 6) X(9, 7) X(9, 8) X(10, 7) X(10, 8)
EACH_STAGE(STAGES)
static const stages all_stages[MAX_LINE + 1][SW_MAX_DEGREE + 1] = {EACH_STAGE(STAGE_ENTRY)};

#define LAYERS(q) \
  static void layer_out_##q(const real *row, const vec *in, vec *out) { to_layer(q, row, in, out); } \
  static void layer_in_##q(const real *row, const vec *in, vec *out) { from_layer(q, row, in, out); }
#define LAYER_ENTRY(q) {layer_out_##q, layer_in_##q},
#define EACH_LAYER(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7)
EACH_LAYER(LAYERS)
static layer_stage *const layer_stages[SW_MAX_DEGREE][2] = {EACH_LAYER(LAYER_ENTRY)};
/* clang-format on */

#endif
