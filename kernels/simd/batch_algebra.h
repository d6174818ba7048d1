/* Vectorised arithmetic on one batch's data: `count` unknowns in every lane. A sum covers all
 * lanes. Keep the sums by batch and add them in order, and threads cannot change the total. */
#ifndef SW_KERNELS_SIMD_BATCH_ALGEBRA_H
#define SW_KERNELS_SIMD_BATCH_ALGEBRA_H

#include <stdbool.h>

typedef struct sw_batch_algebra {
  /* out = a·x + b·y; out may be x or y. */
  void (*combine)(int count, void *out, double a, const void *x, double b, const void *y);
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
} sw_batch_algebra;

#endif
