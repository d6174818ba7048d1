/* Across a side: the differences between two cells' records, and the flux that they give. */
#ifndef SW_FLUX_H
#define SW_FLUX_H

#include "kernels/simd/law.h"

INLINE const vec *source_record(const sw_task *task, const sw_source *source) {
  return (const vec *)task->slots[source->batch] + source->record;
}

INLINE lane_numbers source_pattern(const sw_task *task, const sw_source *source) {
  return ((const lane_numbers *)task->patterns)[source->pattern];
}

/* Shuffles one source's lanes into `gathered`, putting the side's points in our order. */
static void gather_source(const sw_task *task, const sw_source *source, int blocks, int count,
                          bool first, vec *restrict gathered) {
  const vec *record = source_record(task, source);
  const uint8_t *order = task->permutations[source->permutation];
  lane_numbers pattern = source_pattern(task, source);
  for (int block = 0; block < blocks; block++, record += count, gathered += count)
    for (int q = 0; q < count; q++)
      gathered[q] = first ? record[order[q]] : shuffle(gathered[q], record[order[q]], pattern);
}

/* differences = own record - sign · neighbour's. Returns the next side's sources. */
INLINE const sw_source *take_differences(const sw_task *task, int side_number, int count,
                                         const sw_source *sources, vec *restrict differences) {
  const sw_site *side = &task->kernel->sides[side_number];
  const vec *own = (const vec *)task->slot + side->record;
  vec sign = ((const vec *)task->coefficients)[side->sign];
  int blocks = 2 * task->kernel->components;
  int source_count = task->source_counts[side_number];
  if (source_count == 2 && !sources[0].permutation && !sources[1].permutation) {
    const vec *first = source_record(task, &sources[0]);
    const vec *second = source_record(task, &sources[1]);
    lane_numbers pattern = source_pattern(task, &sources[1]);
    for (int i = 0; i < blocks * count; i++)
      differences[i] = own[i] - sign * shuffle(first[i], second[i], pattern);
  } else {
    for (int s = 0; s < source_count; s++)
      gather_source(task, &sources[s], blocks, count, s == 0, differences);
    for (int i = 0; i < blocks * count; i++)
      differences[i] = own[i] - sign * differences[i];
  }
  return sources + source_count;
}

INLINE void penalise_components(int m, const sw_task *task, const sw_site *side, vec *record) {
  const vec *penalty = stream_at(task, side->penalty);
  int count = side->count;
  int traction_count = side->traction_count;
  int step = side->penalty.step;
  int stride = count + traction_count;
  for (int q = 0; q < count; q++, penalty += step) {
    vec flux[SW_MAX_COMPONENTS];
    SHORT_FOR (int a = 0; a < m; a++) {
      flux[a] = symmetric_row_dot(m, penalty, a, record + q, stride);
      if (q < traction_count)
        flux[a] += record[a * stride + count + q];
    }
    SHORT_FOR (int a = 0; a < m; a++)
      record[a * stride + q] = flux[a];
  }
}

/* Replaces the jumps in a record of differences by penalty · jump - mean traction. */
static void penalise(const sw_task *task, const sw_site *side, vec *record) {
  int m = task->kernel->components;
  if (m == 1)
    penalise_components(1, task, side, record);
  else if (m == 2)
    penalise_components(2, task, side, record);
  else if (m == 3)
    penalise_components(3, task, side, record);
  else
    penalise_components(m, task, side, record);
}

#endif
