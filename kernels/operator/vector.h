/* Vectors in the operator's layout and precision. */
#ifndef SW_VECTOR_H
#define SW_VECTOR_H

#include "kernels/operator/operator.h"

/* Zeroed; release it with free(). */
void *sw_vector_create(const sw_operator *op, sw_error *error);

/* Where a batch starts in a vector. */
static inline void *sw_vector_batch(const sw_layout *layout, const void *vector, int32_t batch) {
  return (char *)vector + (size_t)layout->batches[batch].offset * layout->scalar_size;
}

/* One cell's unknowns, out of a vector and into it. */
void sw_vector_get(const sw_layout *layout, const void *vector, sw_index cell, double *values);
void sw_vector_set(const sw_layout *layout, void *vector, sw_index cell, const double *values);

/* The same for one lane of a batch's data, such as a sink's result. */
void sw_lane_get(const sw_layout *layout, const void *data, int lane, int count, double *values);
void sw_lane_set(const sw_layout *layout, void *data, int lane, int count, const double *values);

/* Vectorised arithmetic on one batch's data: `count` unknowns in every lane. A sum covers all
 * lanes. Keep the sums by batch and add them in order, and threads cannot change the total. */
typedef struct {
  /* out = a·x + b·y; out may be x or y. */
  void (*combine)(int count, void *out, double a, const void *x, double b, const void *y);
  /* out = x·y, entry by entry; out may be x or y. */
  void (*multiply)(int count, void *out, const void *x, const void *y);
  double (*dot)(int count, const void *x, const void *y);
  /* change += push, and then value += change. With the new change and value, it sets
   * sums[0] = change·change and sums[1] = value·push. */
  void (*leap)(int count, void *value, void *change, const void *push, double sums[2]);
} sw_batch_algebra;

const sw_batch_algebra *sw_operator_algebra(const sw_operator *op);

#endif
