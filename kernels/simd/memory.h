/* The functions of sw_batch_algebra for media and walls that remember. */
#ifndef SW_KERNELS_SIMD_MEMORY_H
#define SW_KERNELS_SIMD_MEMORY_H

#include "kernels/simd/lane_types.h"
#include "kernels/simd/lanes.h"

#include <stdbool.h>
#include <stddef.h>

static void add_product(const sw_lane_matrix *matrix, void *out, const void *x) {
  vec *restrict outs = out;
  const vec *xs = x, *entry = matrix->entries;
  const int *place = matrix->places;
  for (int i = 0; !place && i < matrix->rows; i++)
    outs[i] += entry[i] * xs[i];
  for (int i = 0; place && i < matrix->rows; i++) {
    vec sum = outs[i];
    for (int k = 0; k < matrix->width; k++)
      sum += *entry++ * xs[*place++];
    outs[i] = sum;
  }
}

static void add_transposed(const sw_lane_matrix *matrix, void *out, const void *x) {
  vec *restrict outs = out;
  const vec *xs = x, *entry = matrix->entries;
  const int *place = matrix->places;
  if (!place)
    add_product(matrix, out, x);
  for (int i = 0; place && i < matrix->rows; i++)
    for (int k = 0; k < matrix->width; k++)
      outs[*place++] += *entry++ * xs[i];
}

/* In the lanes where `flags` are positive, and 0 in the others. */
INLINE vec where_positive(vec flags, vec values) {
  return (vec)((lane_numbers)values & (flags > 0));
}

static void start_branches(const sw_branch_states *states, const void *x) {
  const vec *numbers = states->numbers;
  vec *currents = states->currents;
  for (int b = 0; currents && b < states->count; b++, numbers += SW_BRANCH_NUMBERS) {
    vec inverse = where_positive(numbers[SW_BRANCH_INERTIA], 1 / numbers[SW_BRANCH_INERTIA]);
    inverse -= where_positive(numbers[SW_BRANCH_STIFFNESS], inverse);
    for (int i = 0; i < states->rows; i++)
      currents[b * states->rows + i] = inverse * ((const vec *)x)[i];
  }
}

static void branch_force(const sw_branch_states *states, void *out) {
  const vec *numbers = states->numbers, *currents = states->currents, *charges = states->charges,
            *scales = states->scales;
  vec coasting[SW_MAX_LANE_BRANCHES], springing[SW_MAX_LANE_BRANCHES];
  int rows = states->rows, count = states->count;
  for (int b = 0; b < count; b++, numbers += SW_BRANCH_NUMBERS) {
    coasting[b] = 2 * numbers[SW_BRANCH_INERTIA] * numbers[SW_BRANCH_CONDUCTANCE];
    springing[b] = numbers[SW_BRANCH_STIFFNESS] * numbers[SW_BRANCH_CONDUCTANCE];
  }
  for (int i = 0; i < rows; i++) {
    vec force = {0};
    for (int b = 0; b < count; b++)
      force += springing[b] * charges[b * rows + i];
    for (int b = 0; currents && b < count; b++)
      force -= coasting[b] * currents[b * rows + i];
    ((vec *)out)[i] = scales ? scales[i] * force : force;
  }
}

static void advance_branches(const sw_branch_states *states, double share, const void *x,
                             double sums[2]) {
  const vec *numbers = states->numbers, *rates = x, *scales = states->scales;
  vec *restrict currents = states->currents, *restrict charges = states->charges;
  int rows = states->rows;
  for (int b = 0; b < states->count; b++, numbers += SW_BRANCH_NUMBERS) {
    vec inertia = numbers[SW_BRANCH_INERTIA], stiffness = numbers[SW_BRANCH_STIFFNESS];
    vec conductance = numbers[SW_BRANCH_CONDUCTANCE], part = (vec){0} + (real)share;
    vec to_current = where_positive(inertia, 2 * part), to_charge = where_positive(stiffness, part);
    vec coasting = {0}, springing = {0}, flowing = {0}, driven = {0};
    for (int i = b * rows, k = 0; k < rows; i++, k++) {
      vec rate = scales ? scales[k] * rates[k] : rates[k], drive = rate - stiffness * charges[i];
      vec current = conductance * (currents ? drive + 2 * inertia * currents[i] : drive);
      if (currents) {
        currents[i] += to_current * (current - currents[i]);
        coasting += currents[i] * currents[i];
      }
      charges[i] += to_charge * current;
      springing += charges[i] * charges[i];
      flowing += current * current;
      driven += rate * rate;
    }
    sums[0] += lane_sum(inertia * coasting + stiffness * springing) / 2;
    sums[1] += share * lane_sum(numbers[SW_BRANCH_RESISTANCE] * flowing - conductance * driven);
  }
}

INLINE void advance_so_many(int count, const sw_filters *filters, vec *restrict z,
                            vec *restrict total, real weight, const vec *w, const vec *u,
                            double *sums) {
  vec products[SW_MAX_FILTERS + 2] = {{0}};
  real decays[SW_MAX_FILTERS], gains[SW_MAX_FILTERS];
  int length = filters->length;
  UNROLLED_FOR (int l = 0; l < count; l++) {
    decays[l] = (real)(1 - filters->decays[l]); /* exact where it is small */
    gains[l] = (real)filters->gains[l];
  }
  for (int i = 0; i < length; i++) {
    vec input = weight * w[i], sum = {0};
    UNROLLED_FOR (int l = 0; l < count; l++) {
      vec old = z[l * length + i];
      sum += old;
      products[l] += old * u[i];
      z[l * length + i] = old + (gains[l] * input - decays[l] * old);
    }
    products[count] += input * u[i];
    products[count + 1] += total[i] * u[i];
    total[i] = sum;
  }
  UNROLLED_FOR (int l = 0; l < count + 2; l++)
    sums[l] = lane_sum(products[l]);
}

static void advance_filters(const sw_filters *filters, void *z, void *total, double weight,
                            const void *w, const void *u, double *sums) {
  UNROLLED_FOR (int count = 1; count <= SW_MAX_FILTERS; count++)
    if (count == filters->count)
      advance_so_many(count, filters, z, total, (real)weight, w, u, sums);
}

#endif
