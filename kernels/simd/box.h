/* One component on rectangular cells of uniform, scalar material: each axis by itself.
 *
 * Memory sets the pace here, and a box's six records would be larger than the box. So its slot
 * holds its values, then half its stiffness along each axis, and a neighbour takes the traces that
 * it needs. A source's `record` tells which of its ends faces us. The first source is always the
 * batch itself, whose traces are at hand. */
#ifndef SW_KERNELS_SIMD_BOX_H
#define SW_KERNELS_SIMD_BOX_H

#include "kernels/simd/flux.h"
#include "kernels/simd/lines.h"

/* Not from the batch's own slot, which is all zeros where a sweep skips `publish`. */
INLINE vec half_stiffness(const sw_task *task, int axis) {
  const sw_site *interior = &task->kernel->interior;
  vec root = stream_at(task, interior->metric)[sw_packed(axis, axis)];
  return root * root * stream_at(task, interior->moduli)[0] * (real)0.5;
}

INLINE void box_publish(int d, int n, const sw_task *task) {
  const vec *restrict input = task->input;
  vec *restrict slot = task->slot;
  vec mass = *(const vec *)task->coefficients;
  sw_fetch_some(task->queue);
  for (int i = 0; i < power(n, d); i++)
    slot[i] = mass * input[i];
  UNROLLED_FOR (int axis = 0; axis < d; axis++)
    slot[power(n, d) + axis] = half_stiffness(task, axis);
}

/* Shuffles one source's lanes into `gathered`. On the boundary a cell faces its own mirror image.
 */
static void gather_box(const sw_task *task, const sw_lane_source *source, int side, bool first,
                       vec *restrict gathered) {
  int n = task->kernel->points;
  int size = task->kernel->size;
  int inner = power(n, side / 2);
  const vec *slot = task->slots[source->batch];
  lane_numbers pattern = first ? each_lane() + LANES : source_pattern(task, source);
  for (int start = 0; start < size; start += n * inner)
    for (int i = 0; i < n; i++) {
      const vec *from = slot + start + (source->record == side % 2 ? n - 1 - i : i) * inner;
      vec *to = gathered + start + i * inner;
      for (int k = 0; k < inner; k++)
        to[k] = shuffle(to[k], from[k], pattern);
    }
  gathered[size + side / 2] = shuffle(gathered[size + side / 2], slot[size + side / 2], pattern);
}

/* The one other batch across a side, and how to shuffle our own traces with its traces. */
typedef struct {
  const vec *slot;
  lane_numbers pattern;
} box_across;

INLINE box_across face_box(const sw_task *task, int side, const sw_lane_source **sources,
                           vec *spare) {
  const sw_lane_source *source = *sources;
  int count = task->source_counts[side];
  *sources += count;
  if (count == 2 && source[1].record != side % 2)
    return (box_across){task->slots[source[1].batch], source_pattern(task, &source[1])};
  for (int s = 0; s < count; s++)
    gather_box(task, &source[s], side, s == 0, spare);
  vec sign = ((const vec *)task->coefficients)[task->kernel->sides[side].sign];
  for (int i = 0; i < task->kernel->size; i++)
    spare[i] *= sign;
  return (box_across){spare, each_lane() + LANES};
}

/* For each line along the axis, the fluxes at its two ends and then the jumps. */
INLINE void box_ends(int d, int n, int axis, const sw_task *task, const box_across others[2],
                     vec *restrict tests) {
  const vec *own = task->slot;
  vec out = *(const vec *)task->coefficients * (real)task->scale;
  vec half = out * half_stiffness(task, axis);
  vec penalties[2];
  vec weights[2];
  vec halves_across[2];
  UNROLLED_FOR (int end = 0; end < 2; end++) {
    const sw_site *side = &task->kernel->sides[2 * axis + end];
    penalties[end] = out * *stream_at(task, side->penalty);
    halves_across[end] = out * shuffle(half_stiffness(task, axis),
                                       others[end].slot[power(n, d) + axis], others[end].pattern);
    weights[end] = (vec){0} + 1;
    if (task->kernel->weighted) {
      weights[end] = stream_at(task, side->weights)[0];
      halves_across[end] *= stream_at(task, side->weights)[1];
    }
  }
  line_tables lines;
  load_tables(n, task, &lines);
  for (int row = 0; row < power(n, d - 2); row++) {
    sw_fetch_some(task->queue);
    for (int i = 0, start = row_start(n, axis, row); i < row_length(d, n);
         i++, start += row_step(n, axis), tests += 4) {
      vec values[3][2]; /* across the lower side, across the upper side, and our own */
      vec slopes[3][2];
      UNROLLED_FOR (int k = 0; k < 3; k++) {
        vec line[MAX_LINE];
        fold(n, (k < 2 ? others[k].slot : own) + start, power(n, axis), line);
        to_ends(n, lines.value, line, &values[k][0], &values[k][1]);
        to_ends(n, lines.slope, line, &slopes[k][0], &slopes[k][1]);
      }
      UNROLLED_FOR (int end = 0; end < 2; end++) {
        lane_numbers pattern = others[end].pattern;
        vec slope = shuffle(slopes[2][1 - end], slopes[end][1 - end], pattern);
        vec jump = values[2][end] - shuffle(values[2][1 - end], values[end][1 - end], pattern);
        tests[end] = half * weights[end] * slopes[2][end] - halves_across[end] * slope +
                     penalties[end] * jump;
        tests[2 + end] = weights[end] * jump;
      }
    }
  }
}

/* The transposes of `differentiate` and of the slope's `to_ends`, times the stiffness. */
typedef struct {
  vec derivative[MAX_LINE * MAX_LINE], slope[MAX_LINE];
} stiff_tables;

/* A loop of its own, as one with box_ends makes chains too long for the processor to overlap. */
INLINE void box_lines(int d, int n, int axis, const sw_task *task, const vec *tests) {
  const vec *own = task->slot;
  vec *restrict result = task->result;
  vec half = *(const vec *)task->coefficients * (real)task->scale * half_stiffness(task, axis);
  line_tables lines;
  stiff_tables stiff;
  load_tables(n, task, &lines);
  UNROLLED_FOR (int k = 0; k < n; k++) {
    stiff.slope[k] = half * lines.slope[k];
    UNROLLED_FOR (int j = 0; j < n; j++) /* unfolding and folding again would double the pairs */
      stiff.derivative[k * n + j] =
          half * (lines.derivative[j * n + k] * (real)(2 * j + 1 == n ? 2 : 4));
  }
  for (int row = 0; row < power(n, d - 2); row++) {
    sw_fetch_some(task->queue);
    for (int i = 0, start = row_start(n, axis, row); i < row_length(d, n);
         i++, start += row_step(n, axis), tests += 4) {
      vec line[MAX_LINE];
      vec gradient[MAX_LINE];
      fold(n, own + start, power(n, axis), line);
      differentiate(n, lines.derivative, false, line, gradient);
      vec jumps[2] = {tests[2] + tests[3], tests[2] - tests[3]};
      UNROLLED_FOR (int k = 0; k < n; k++) {
        bool odd = k >= even_count(n);
        line[k] = stiff.slope[k] * jumps[odd];
        UNROLLED_FOR (int j = 0; j < n; j++)
          if ((j >= even_count(n)) != odd)
            line[k] += stiff.derivative[k * n + j] * gradient[j];
      }
      from_ends(n, lines.value, tests[0], tests[1], line);
      unfold(n, line, result + start, power(n, axis), axis > 0);
    }
  }
}

INLINE void box_finish(int d, int n, const sw_task *task) {
  const sw_lane_source *sources = task->sources;
  vec *tests = task->scratch;
  vec *spare = tests + 4 * power(n, d - 1);
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    box_across others[2];
    UNROLLED_FOR (int end = 0; end < 2; end++)
      others[end] = face_box(task, 2 * axis + end, &sources, spare + end * (power(n, d) + d));
    box_ends(d, n, axis, task, others, tests);
    box_lines(d, n, axis, task, tests);
  }
}

#endif
