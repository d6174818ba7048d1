/* Vectorised arithmetic on one batch's data: `count` unknowns in every lane. A sum covers all
 * lanes. Keep the sums by batch and add them in order, and threads cannot change the total. */
#ifndef SW_KERNELS_SIMD_BATCH_ALGEBRA_H
#define SW_KERNELS_SIMD_BATCH_ALGEBRA_H

#include "kernels/simd/lane_types.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct sw_batch_algebra {
  /* out = a·x + b·y; out may be x or y. */
  void (*combine)(int count, void *out, double a, const void *x, double b, const void *y);
  /* out += x - y. */
  void (*add_difference)(int count, void *out, const void *x, const void *y);
  /* out = x·y, entry by entry; out may be x or y. */
  void (*multiply)(int count, void *out, const void *x, const void *y);
  double (*dot)(int count, const void *x, const void *y);
  /* change += push, and then value += change. With the new change and value, it sets
   * sums[0] = change·change and sums[1] = value·push. */
  void (*leap)(int count, void *value, void *change, const void *push, double sums[2]);
  /* The same, and momentum += share·force. Its sums are change·momentum and value·force. */
  void (*leap_with_momentum)(int count, void *value, void *change, const void *push, void *momentum,
                             double share, const void *force, double sums[2]);
  /* out = matrix·x in each lane, for a symmetric matrix whose lower triangle is packed by rows. */
  void (*symmetric)(int count, void *out, const void *matrix, const void *x);
  /* out += F·Fᵀ·x in each lane, on the unknowns places[length]. F has `rank` columns. */
  void (*add_outer)(int length, const int *places, int rank, void *out, const void *columns,
                    const void *x);
  /* The same in one lane. Its columns run across the lanes, and are padded with zeros. */
  void (*add_outer_in_lane)(int lane, int length, const int *places, int rank, void *out,
                            const void *columns, const void *x);
  /* Field a of out += weights[a·fields + b] times field b of x, each of `count` unknowns. */
  void (*add_mixed)(int fields, int count, void *out, const void *weights, const void *x);
  /* out += matrix·x in each lane, and the same with the transpose. */
  void (*add_product)(const sw_lane_matrix *matrix, void *out, const void *x);
  void (*add_transposed)(const sw_lane_matrix *matrix, void *out, const void *x);
  /* Gives branches with inertia and no stiffness the current x / inertia. */
  void (*start_branches)(const sw_branch_states *states, const void *x);
  /* out = minus the sum of the currents that the states would drive alone. */
  void (*branch_force)(const sw_branch_states *states, void *out);
  /* Takes `share` of a step at the rate x. Adds the stored energy to sums[0], and to sums[1] what
   * the resistances take, less what the conductances would. */
  void (*advance_branches)(const sw_branch_states *states, double share, const void *x,
                           double sums[2]);
  /* Sets `total` to the sum of the z, and then advances them with `weight` times w. The sums are
   * u's products with each old z, with that input, and with the old total. */
  void (*advance_filters)(const sw_filters *filters, void *z, void *total, double weight,
                          const void *w, const void *u, double *sums);

  /* Multiplies each line by a square matrix, or by its transpose; out may be x. */
  void (*along_lines)(sw_lines lines, const void *matrix, bool transposed, void *out,
                      const void *x);
  /* Sets or adds to each of 1 to 3 fields of `out` the matrix times that field of x. */
  void (*shared_product)(const sw_shared_matrix *matrix, int fields, bool add, void *out,
                         int out_stride, const void *x, int x_stride);
  /* Field a of out = the sum of weights[a·columns + b] times field b of x; transposed,
   * weights[b·rows + a]. */
  void (*mix)(int rows, int columns, bool transposed, int count, void *out, const void *weights,
              const void *x);
  /* Lane l of out takes the scalars from[offsets[l] + k·lanes], or zeros for a negative offset. */
  void (*gather)(int count, void *out, const void *from, const int64_t *offsets);
  /* Replaces y by what `stages` filters in a row add to it. Each has `memory_stride` memories. */
  void (*filter)(int stages, int count, const void *numbers, void *memory, int memory_stride,
                 void *y);
  /* Writes [end][value or slope][line]. */
  void (*trace_lines)(const sw_matched_lines *own, void *traces, const void *x);
  /* Adds to the force what matching changes along the lines. `across` has the neighbours' traces.
   */
  void (*match_lines)(const sw_matched_lines *own, void *force, void *memory, const void *across,
                      const void *x);
} sw_batch_algebra;

#endif
