/* Lines, quadrilaterals and hexahedra of any geometry and material, by sum factorisation on the
 * n Gauss points a direction. */
#ifndef SW_KERNELS_SIMD_TENSOR_H
#define SW_KERNELS_SIMD_TENSOR_H

#include "kernels/simd/flux.h"
#include "kernels/simd/lines.h"
#include "kernels/simd/mass.h"
#include "kernels/simd/trilinear.h"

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
INLINE void differentiate_array(int d, int n, int axis, bool transposed, const line_tables *lines,
                                const vec *restrict in, vec *restrict out) {
  for (int row = 0; row < power(n, d - 2); row++)
    for (int i = 0, start = row_start(n, axis, row); i < row_length(d, n);
         i++, start += row_step(n, axis)) {
      vec line[MAX_LINE];
      vec derivative[MAX_LINE];
      fold(n, in + start, power(n, axis), line);
      differentiate(n, lines->derivative, transposed, line, derivative);
      unfold(n, derivative, out + start, power(n, axis), transposed);
    }
}

/* Between the values on the two sides of an axis and their derivatives along those sides. */
INLINE void along_sides(int d, int n, int axis, bool transposed, const sw_task *task, vec *records,
                        vec *gradients) {
  int count = power(n, d - 1);
  line_tables lines;
  load_tables(n, task, &lines);
  for (int block = 0; block < 2 * task->kernel->components; block++) {
    vec *values = records + 2 * count * block;
    sw_fetch_some(task->queue);
    UNROLLED_FOR (int k = 0; k < d - 1; k++) {
      vec *derivative = gradients + (block * d + (k < axis ? k : k + 1)) * padded(count);
      differentiate_array(d - 1, n, k, transposed, &lines, transposed ? derivative : values,
                          transposed ? values : derivative);
    }
  }
}

/* The values on the two sides of an axis, and their derivatives along the axis. Unless it is
 * null, `scale` multiplies both. */
INLINE void extrapolate(int d, int n, int axis, const sw_task *task, const vec *scale,
                        const vec *restrict values, vec *restrict records,
                        vec *restrict gradients) {
  int m = task->kernel->components;
  int count = power(n, d - 1);
  line_tables lines;
  load_tables(n, task, &lines);
  for (int a = 0; a < m; a++, values += power(n, d)) {
    vec *lower = records + 2 * count * a;
    vec *lower_slope = gradients + (a * d + axis) * padded(count);
    sw_fetch_some(task->queue);
    for (int row = 0; row < power(n, d - 2); row++)
      for (int i = 0, start = row_start(n, axis, row); i < row_length(d, n);
           i++, start += row_step(n, axis), lower++, lower_slope++) {
        vec line[MAX_LINE];
        vec ends[4];
        fold(n, values + start, power(n, axis), line);
        to_ends(n, lines.value, line, &ends[0], &ends[1]);
        to_ends(n, lines.slope, line, &ends[2], &ends[3]);
        UNROLLED_FOR (int k = 0; k < 4; k++)
          ends[k] = scale ? *scale * ends[k] : ends[k];
        lower[0] = ends[0];
        lower[2 * count * m] = ends[1];
        lower_slope[0] = ends[2];
        lower_slope[m * d * padded(count)] = -ends[3];
      }
  }
}

/* Tests one component's flux along an axis, and its fluxes on that axis's two sides, with the
 * basis. Unless they are null, scales[0] multiplies the first and scales[1] the second. */
INLINE void integrate_component(int d, int n, int axis, int a, const sw_task *task,
                                const vec *scales, const vec *flux, const vec *records,
                                const vec *side_fluxes, vec *restrict sums) {
  int m = task->kernel->components;
  int count = power(n, d - 1);
  const vec *lower = records + 2 * count * a;
  const vec *lower_slope = side_fluxes + (a * d + axis) * padded(count);
  line_tables lines;
  load_tables(n, task, &lines);
  sums += a * power(n, d);
  sw_fetch_some(task->queue);
  for (int row = 0; row < power(n, d - 2); row++)
    for (int i = 0, start = row_start(n, axis, row); i < row_length(d, n);
         i++, start += row_step(n, axis), lower++, lower_slope++) {
      vec line[MAX_LINE];
      vec sum[MAX_LINE];
      fold(n, flux + start, power(n, axis), line);
      vec ends[4] = {lower[0], lower[2 * count * m], lower_slope[0],
                     -lower_slope[m * d * padded(count)]};
      UNROLLED_FOR (int k = 0; k < n; k++)
        line[k] = scales ? scales[0] * line[k] : line[k];
      UNROLLED_FOR (int k = 0; k < 4; k++)
        ends[k] = scales ? scales[1] * ends[k] : ends[k];
      differentiate(n, lines.derivative, true, line, sum);
      from_ends(n, lines.value, ends[0], ends[1], sum);
      from_ends(n, lines.slope, ends[2], ends[3], sum);
      unfold(n, sum, sums + start, power(n, axis), axis > 0);
    }
}

/* `spare` takes the metric, if it is not stored. */
static law_points side_points(const sw_task *task, int side, vec *spare) {
  const sw_site *site = &task->kernel->sides[side];
  law_points at = all_points(task, site, padded(site->count));
  if (task->kernel->trilinear) {
    trilinear_metric(task, side, spare);
    at.metric = spare;
  }
  return at;
}

/* Completes a side's record, from its gradients. */
static void publish_side(const sw_task *task, int side, const vec *gradients, vec *spare) {
  const sw_kernel *kernel = task->kernel;
  const sw_site *site = &kernel->sides[side];
  vec *record = (vec *)task->slot + site->record;
  if (kernel->trilinear && kernel->law == SW_SCALAR_LAW)
    trilinear_traction(task, side, padded(site->count), gradients, record);
  else
    put_tractions(task, site, side_points(task, side, spare), gradients, record);
}

/* Gives the fluxes that test a side's values, in `record`, and those that test its gradients. */
static void finish_side(const sw_task *task, int side, const sw_lane_source **sources, vec *record,
                        vec *fluxes, vec *spare) {
  const sw_kernel *kernel = task->kernel;
  const sw_site *site = &kernel->sides[side];
  if (kernel->trilinear && kernel->law == SW_SCALAR_LAW) {
    facing f = face(task, side, site->count, sources, record);
    trilinear_fluxes(task, side, padded(site->count), &f, record, fluxes);
    return;
  }
  take_differences(task, side, site->count, sources, record);
  sw_fetch_some(task->queue);
  take_fluxes(task, site, side_points(task, side, spare), record, fluxes);
}

INLINE void tensor_publish(int d, int n, const sw_task *task) {
  int m = task->kernel->components;
  int count = power(n, d - 1);
  vec *gradients = task->scratch; /* [end][component][direction] */
  vec *values = gradients + 2 * m * d * padded(count);
  for (int a = 0; a < m; a++)
    tensor_in(d, n, task, a, values + a * power(n, d));
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    vec *records = (vec *)task->slot + 4 * count * m * axis;
    extrapolate(d, n, axis, task, NULL, values, records, gradients);
    along_sides(d, n, axis, false, task, records, gradients);
    for (int end = 0; end < 2; end++)
      publish_side(task, 2 * axis + end, gradients + end * m * d * padded(count),
                   values + m * power(n, d));
  }
}

INLINE void tensor_finish(int d, int n, const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const sw_lane_source *sources = task->sources;
  int m = kernel->components;
  int count = power(n, d - 1);
  int stride = padded(power(n, d));
  vec *records = task->scratch;                        /* [end][component][2][count] */
  vec *side_fluxes = records + 4 * m * count;          /* [end][component][direction] */
  vec *sums = side_fluxes + 2 * m * d * padded(count); /* [component] */
  vec *fluxes = sums + m * power(n, d);                /* [component][direction][stride] */
  vec *spare = fluxes + m * d * stride;
  for (int a = 0; a < m; a++) {
    vec *values = kernel->size == power(n, d) ? sums : spare;
    tensor_in(d, n, task, a, values);
    line_tables lines;
    load_tables(n, task, &lines);
    UNROLLED_FOR (int axis = 0; axis < d; axis++) {
      sw_fetch_some(task->queue);
      differentiate_array(d, n, axis, false, &lines, values, fluxes + (a * d + axis) * stride);
    }
  }
  if (kernel->trilinear)
    trilinear_stress(task, stride, fluxes, spare);
  else
    kernel->law_functions->stress(task, all_points(task, &kernel->interior, stride), fluxes);
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    for (int end = 0; end < 2; end++)
      finish_side(task, 2 * axis + end, &sources, records + end * 2 * count * m,
                  side_fluxes + end * m * d * padded(count), spare);
    along_sides(d, n, axis, true, task, records, side_fluxes);
    for (int a = 0; a < m; a++)
      integrate_component(d, n, axis, a, task, NULL, fluxes + (a * d + axis) * stride, records,
                          side_fluxes, sums);
  }
  for (int a = 0; a < m; a++) {
    if (kernel->size != power(n, d))
      change_points(kernel, true, sums + a * power(n, d), fluxes);
    mass_out(task, kernel->size, a, sums + a * power(n, d));
  }
}

#endif
