/* Lines, quadrilaterals and hexahedra of any geometry and material, by sum factorisation on the
 * n Gauss points a direction. */
#ifndef SW_TENSOR_H
#define SW_TENSOR_H

#include "kernels/simd/flux.h"
#include "kernels/simd/lines.h"
#include "kernels/simd/mass.h"

/* Odd, so that the arrays of one point do not all fall in one set of the cache. */
INLINE int padded(int count) {
  return count | 1;
}

/* Takes one component between degree + 1 and degree + 2 points a direction. `spare` is scratch. */
static void change_points(const sw_kernel *kernel, bool transposed, vec *values, vec *spare) {
  const real *matrix = kernel->lines.embedding;
  int coarse = kernel->degree + 1;
  int from = transposed ? kernel->points : coarse;
  int to = transposed ? coarse : kernel->points;
  for (int axis = 0; axis < kernel->dimension; axis++) {
    int inner = power(to, axis);
    int outer = power(from, kernel->dimension - 1 - axis);
    for (int i = 0; i < outer * from * inner; i++)
      spare[i] = values[i];
    for (int o = 0; o < outer; o++)
      for (int row = 0; row < to; row++)
        for (int i = 0; i < inner; i++) {
          vec sum = {0};
          for (int k = 0; k < from; k++)
            sum += matrix[transposed ? k * coarse + row : row * coarse + k] *
                   spare[(o * from + k) * inner + i];
          values[(o * to + row) * inner + i] = sum;
        }
  }
}

/* One component of the input at the points. `values` has room for two such arrays. */
INLINE void tensor_in(int d, int n, const sw_task *task, int component, vec *values) {
  mass_in(task, task->kernel->size, component, values);
  if (task->kernel->size != power(n, d))
    change_points(task->kernel, false, values, values + power(n, d));
}

/* The derivative along an axis of a d-dimensional array, or its transpose, which is added. */
INLINE void differentiate_array(int d, int n, int axis, bool transposed,
                                const real *restrict matrix, const vec *restrict in,
                                vec *restrict out) {
  for (int q = 0; q < power(n, d - 1); q++) {
    vec line[MAX_LINE];
    vec derivative[MAX_LINE];
    fold(n, in + line_start(n, axis, q), power(n, axis), line);
    differentiate(n, matrix, transposed, line, derivative);
    unfold(n, derivative, out + line_start(n, axis, q), power(n, axis), transposed);
  }
}

/* Between the values on a side and their derivatives along it. */
INLINE void along_side(int d, int n, int axis, bool transposed, const sw_task *task, vec *values,
                       vec *gradients) {
  const real *matrix = task->kernel->lines.derivative;
  UNROLLED_FOR (int k = 0; k < d - 1; k++) {
    vec *derivative = gradients + (k < axis ? k : k + 1) * padded(power(n, d - 1));
    differentiate_array(d - 1, n, k, transposed, matrix, transposed ? derivative : values,
                        transposed ? values : derivative);
  }
}

INLINE void tensor_publish(int d, int n, const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const real *restrict value = kernel->lines.value;
  const real *restrict slope = kernel->lines.slope;
  int m = kernel->components;
  int count = power(n, d - 1);
  int stride = padded(count);
  vec *gradients = task->scratch; /* [end][component][direction][stride] */
  vec *values = gradients + 2 * m * d * stride;
  for (int a = 0; a < m; a++)
    tensor_in(d, n, task, a, values + a * power(n, d));
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    vec *records = (vec *)task->slot + 4 * count * m * axis;
    for (int a = 0; a < m; a++) {
      vec *lower = records + 2 * count * a;
      vec *upper = lower + 2 * count * m;
      vec *lower_slope = gradients + (a * d + axis) * stride;
      vec *upper_slope = lower_slope + m * d * stride;
      for (int q = 0; q < count; q++) {
        vec line[MAX_LINE];
        vec outward;
        fold(n, values + a * power(n, d) + line_start(n, axis, q), power(n, axis), line);
        to_ends(n, value, line, &lower[q], &upper[q]);
        to_ends(n, slope, line, &lower_slope[q], &outward);
        upper_slope[q] = -outward;
      }
    }
    for (int block = 0; block < 2 * m; block++)
      along_side(d, n, axis, false, task, records + 2 * count * block,
                 gradients + block * d * stride);
    for (int end = 0; end < 2; end++)
      kernel->law_functions->traction(task, &kernel->sides[2 * axis + end], stride,
                                      gradients + end * m * d * stride,
                                      records + end * 2 * count * m);
  }
}

/* Tests the interior's fluxes along an axis, and the fluxes on its two sides, with the basis. */
INLINE void integrate_axis(int d, int n, int axis, const sw_task *task, const vec *fluxes,
                           const vec *records, const vec *side_fluxes, vec *restrict sums) {
  const sw_line_tables *lines = &task->kernel->lines;
  const real *restrict value = lines->value;
  const real *restrict slope = lines->slope;
  const real *restrict derivative = lines->derivative;
  int m = task->kernel->components;
  int count = power(n, d - 1);
  for (int a = 0; a < m; a++, sums += power(n, d)) {
    const vec *flux = fluxes + (a * d + axis) * padded(power(n, d));
    const vec *lower = records + 2 * count * a;
    const vec *upper = lower + 2 * count * m;
    const vec *lower_slope = side_fluxes + (a * d + axis) * padded(count);
    const vec *upper_slope = lower_slope + m * d * padded(count);
    for (int q = 0; q < count; q++) {
      vec line[MAX_LINE];
      vec sum[MAX_LINE];
      fold(n, flux + line_start(n, axis, q), power(n, axis), line);
      differentiate(n, derivative, true, line, sum);
      from_ends(n, value, lower[q], upper[q], sum);
      from_ends(n, slope, lower_slope[q], -upper_slope[q], sum);
      unfold(n, sum, sums + line_start(n, axis, q), power(n, axis), axis > 0);
    }
  }
}

INLINE void tensor_finish(int d, int n, const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const sw_source *sources = task->sources;
  int m = kernel->components;
  int count = power(n, d - 1);
  int stride = padded(power(n, d));
  vec *records = task->scratch;                        /* [end][component][2][count] */
  vec *side_fluxes = records + 4 * m * count;          /* [end][component][direction] */
  vec *sums = side_fluxes + 2 * m * d * padded(count); /* [component], and room for one more */
  vec *fluxes = sums + (m + 1) * power(n, d);          /* [component][direction][stride] */
  for (int a = 0; a < m; a++) {
    tensor_in(d, n, task, a, sums);
    UNROLLED_FOR (int axis = 0; axis < d; axis++)
      differentiate_array(d, n, axis, false, kernel->lines.derivative, sums,
                          fluxes + (a * d + axis) * stride);
  }
  kernel->law_functions->stress(task, stride, fluxes);
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    for (int end = 0; end < 2; end++) {
      const sw_site *side = &kernel->sides[2 * axis + end];
      vec *record = records + end * 2 * count * m;
      sources = take_differences(task, 2 * axis + end, count, sources, record);
      kernel->law_functions->lift(task, side, padded(count), record,
                                  side_fluxes + end * m * d * padded(count));
      penalise(task, side, record);
    }
    for (int block = 0; block < 2 * m; block++)
      along_side(d, n, axis, true, task, records + 2 * count * block,
                 side_fluxes + block * d * padded(count));
    integrate_axis(d, n, axis, task, fluxes, records, side_fluxes, sums);
  }
  for (int a = 0; a < m; a++) {
    if (kernel->size != power(n, d))
      change_points(kernel, true, sums + a * power(n, d), fluxes);
    mass_out(task, kernel->size, a, sums + a * power(n, d));
  }
}

#endif
