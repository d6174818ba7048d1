/* One component on rectangular cells of uniform, scalar material: each axis by itself. */
#ifndef SW_SIMD_BOX_H
#define SW_SIMD_BOX_H

#include "kernels/simd/flux.h"
#include "kernels/simd/lines.h"

INLINE vec box_stiffness(const sw_task *task, int axis) {
  const sw_site *interior = &task->kernel->interior;
  vec root = stream_at(task, interior->metric)[sw_packed(axis, axis)];
  return root * root * stream_at(task, interior->moduli)[0];
}

INLINE void box_publish(int d, int n, const sw_task *task) {
  const real *restrict value = task->kernel->lines.value;
  const real *restrict slope = task->kernel->lines.slope;
  const vec *restrict input = task->input;
  vec mass = *(const vec *)task->coefficients;
  int count = power(n, d - 1);
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    vec *restrict lower = (vec *)task->slot + 4 * count * axis;
    vec *restrict upper = lower + 2 * count;
    vec traction = box_stiffness(task, axis) * mass * (real)0.5;
    for (int q = 0; q < count; q++) {
      vec line[MAX_LINE];
      vec ends[4];
      fold(n, input + line_start(n, axis, q), power(n, axis), line);
      to_ends(n, value, line, &ends[0], &ends[1]);
      to_ends(n, slope, line, &ends[2], &ends[3]);
      lower[q] = mass * ends[0];
      upper[q] = mass * ends[1];
      lower[count + q] = traction * ends[2];
      upper[count + q] = traction * ends[3];
    }
  }
}

INLINE void box_finish(int d, int n, const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const real *restrict value = kernel->lines.value;
  const real *restrict slope = kernel->lines.slope;
  const real *restrict derivative = kernel->lines.derivative;
  const vec *restrict input = task->input;
  vec *restrict result = task->result;
  const sw_source *sources = task->sources;
  vec mass = *(const vec *)task->coefficients;
  vec out = mass * (real)task->scale;
  int count = power(n, d - 1);
  vec *lower = task->scratch;
  vec *upper = lower + 2 * count;
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    sources = take_differences(task, 2 * axis, count, sources, lower);
    sources = take_differences(task, 2 * axis + 1, count, sources, upper);
    vec lower_penalty = *stream_at(task, kernel->sides[2 * axis].penalty);
    vec upper_penalty = *stream_at(task, kernel->sides[2 * axis + 1].penalty);
    vec volume = box_stiffness(task, axis) * mass;
    vec lifted = box_stiffness(task, axis) * (real)0.5;
    for (int q = 0; q < count; q++) {
      int start = line_start(n, axis, q);
      vec line[MAX_LINE];
      vec sum[MAX_LINE];
      fold(n, input + start, power(n, axis), line);
      differentiate(n, derivative, false, line, sum);
      UNROLLED_FOR (int i = 0; i < n; i++) /* unfolding and folding again would double these */
        line[i] = sum[i] * (2 * i + 1 == n ? volume : volume + volume);
      differentiate(n, derivative, true, line, sum);
      from_ends(n, value, lower_penalty * lower[q] + lower[count + q],
                upper_penalty * upper[q] + upper[count + q], sum);
      from_ends(n, slope, lifted * lower[q], lifted * upper[q], sum);
      unfold(n, sum, line, 1, false);
      UNROLLED_FOR (int i = 0; i < n; i++)
        put(&result[start + i * power(n, axis)], out * line[i], axis > 0);
    }
  }
}

#endif
