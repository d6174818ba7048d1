/* Across a side: the differences between two cells' records, and the flux that they give. */
#ifndef SW_KERNELS_SIMD_FLUX_H
#define SW_KERNELS_SIMD_FLUX_H

#include "kernels/simd/law.h"

INLINE const vec *source_record(const sw_task *task, const sw_lane_source *source) {
  return (const vec *)task->slots[source->batch] + source->record;
}

INLINE lane_numbers source_pattern(const sw_task *task, const sw_lane_source *source) {
  return ((const lane_numbers *)task->patterns)[source->pattern];
}

/* Shuffles any number of sources into `gathered`, putting the side's points in our order. */
static void gather_sources(const sw_task *task, const sw_lane_source *sources, int source_count,
                           int count, vec *restrict gathered) {
  enum { TOGETHER = 2 }; /* a component's values and tractions */
  const vec *records[LANES + 1];
  const uint8_t *orders[LANES + 1];
  lane_numbers patterns[LANES + 1];
  for (int s = 0; s == 0 || s < source_count; s++) { /* there is always a first */
    records[s] = source_record(task, &sources[s]);
    orders[s] = task->permutations[sources[s].permutation];
    patterns[s] = source_pattern(task, &sources[s]);
  }
  for (int block = 0; block < 2 * task->kernel->components * count; block += TOGETHER * count)
    for (int q = 0; q < count; q++) {
      vec lanes[TOGETHER];
      UNROLLED_FOR (int k = 0; k < TOGETHER; k++)
        lanes[k] = records[0][block + k * count + orders[0][q]];
      for (int s = 1; s < source_count; s++)
        UNROLLED_FOR (int k = 0; k < TOGETHER; k++)
          lanes[k] = shuffle(lanes[k], records[s][block + k * count + orders[s][q]], patterns[s]);
      UNROLLED_FOR (int k = 0; k < TOGETHER; k++)
        gathered[block + k * count + q] = lanes[k];
    }
}

/* The neighbours' records across a side, one shuffle away from being in our lanes. */
typedef struct {
  const vec *own, *first, *second;
  lane_numbers pattern;
  vec sign;
} facing;

/* Advances *sources to the next side's. `spare` is used if there are more than two sources, or if
 * their points are in another order. */
INLINE facing face(const sw_task *task, int side_number, int count, const sw_lane_source **sources,
                   vec *spare) {
  const sw_site *side = &task->kernel->sides[side_number];
  const sw_lane_source *source = *sources;
  int source_count = task->source_counts[side_number];
  *sources += source_count;
  facing f = {(const vec *)task->slot + side->record, source_record(task, &source[0]),
              source_record(task, &source[1]), source_pattern(task, &source[1]),
              ((const vec *)task->coefficients)[side->sign]};
  if (source_count > 2 || source[0].permutation || source[1].permutation) {
    gather_sources(task, source, source_count, count, spare);
    f.first = f.second = spare;
    f.pattern = each_lane();
  }
  return f;
}

INLINE vec difference(const facing *f, int i) {
  return f->own[i] - f->sign * shuffle(f->first[i], f->second[i], f->pattern);
}

INLINE void take_differences(const sw_task *task, int side_number, int count,
                             const sw_lane_source **sources, vec *differences) {
  facing f = face(task, side_number, count, sources, differences);
  for (int i = 0; i < 2 * task->kernel->components * count; i++)
    differences[i] = difference(&f, i);
}

INLINE void weigh_points(int m, bool transposed, const sw_site *side, int count, const vec *weights,
                         const vec *in, vec *out) {
  int stride = side->count + side->traction_count;
  for (int q = 0; q < count; q++, weights += side->weights.step) {
    vec weighted[SW_MAX_COMPONENTS];
    SHORT_FOR (int a = 0; a < m; a++)
      weighted[a] = transposed ? strided_dot(m, weights + a, m, in + q, stride)
                               : strided_dot(m, weights + a * m, 1, in + q, stride);
    SHORT_FOR (int a = 0; a < m; a++)
      out[a * stride + q] = weighted[a];
  }
}

INLINE void weigh(const sw_task *task, bool transposed, const sw_site *side, int count,
                  const vec *in, vec *out) {
  int m = task->kernel->components;
  const vec *weights = stream_at(task, side->weights);
  if (m == 2)
    weigh_points(2, transposed, side, count, weights, in, out);
  else if (m == 3)
    weigh_points(3, transposed, side, count, weights, in, out);
  else
    weigh_points(m, transposed, side, count, weights, in, out);
}

/* Replaces the tractions t in a side's record by Mᵀt. For weighted kernels. */
static void weigh_tractions(const sw_task *task, const sw_site *side, vec *record) {
  weigh(task, true, side, side->traction_count, record + side->count, record + side->count);
}

/* Where a weighted kernel keeps M times the jumps, laid out as its records are. */
INLINE vec *weighted_jumps(const sw_task *task) {
  return (vec *)task->scratch + task->kernel->scratch_size - task->kernel->slot_size;
}

static void weigh_jumps(const sw_task *task, const sw_site *side, const vec *differences,
                        vec *jumps) {
  weigh(task, false, side, side->count, differences, jumps);
}

INLINE void penalise_points(int m, int count, int traction_count, const vec *restrict penalty,
                            int step, vec *restrict record) {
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
  const vec *penalty = stream_at(task, side->penalty);
  if (m == 1)
    penalise_points(1, side->count, side->count, penalty, side->penalty.step, record);
  else if (m == 2)
    penalise_points(2, side->count, side->count, penalty, side->penalty.step, record);
  else if (m == 3)
    penalise_points(3, side->count, side->count, penalty, side->penalty.step, record);
  else
    penalise_points(m, side->count, side->count, penalty, side->penalty.step, record);
}

/* Completes a side's record of values with its tractions. */
INLINE void put_tractions(const sw_task *task, const sw_site *side, law_points at,
                          const vec *gradients, vec *record) {
  task->kernel->law_functions->traction(task, side, at, gradients, record);
  if (task->kernel->weighted)
    weigh_tractions(task, side, record);
}

/* From a record of differences to the fluxes that test a side's values, in that record, and those
 * that test its gradients. */
INLINE void take_fluxes(const sw_task *task, const sw_site *side, law_points at, vec *record,
                        vec *fluxes) {
  vec *jumps = record;
  if (task->kernel->weighted)
    weigh_jumps(task, side, record, jumps = weighted_jumps(task));
  task->kernel->law_functions->lift(task, side, at, jumps, fluxes);
  penalise(task, side, record);
}

#endif
