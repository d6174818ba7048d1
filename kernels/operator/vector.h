/* Vectors in the operator's layout and precision. */
#ifndef SW_KERNELS_OPERATOR_VECTOR_H
#define SW_KERNELS_OPERATOR_VECTOR_H

#include "kernels/operator/operator.h"
#include "kernels/simd/backend.h"
#include "kernels/simd/batch_algebra.h"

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

const sw_batch_algebra *sw_operator_algebra(const sw_operator *op);

#endif
