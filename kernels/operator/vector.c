#include "kernels/operator/vector.h"

#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

void *sw_vector_create(const sw_operator *op, sw_error *error) {
  return sw_alloc_aligned(op->layout.length, op->layout.scalar_size, error);
}

void sw_lane_get(const sw_layout *layout, const void *data, int lane, int count, double *values) {
  int lanes = layout->lanes;
  if (layout->precision == SW_SINGLE)
    for (int i = 0; i < count; i++)
      values[i] = ((const float *)data)[i * lanes + lane];
  else
    for (int i = 0; i < count; i++)
      values[i] = ((const double *)data)[i * lanes + lane];
}

void sw_lane_set(const sw_layout *layout, void *data, int lane, int count, const double *values) {
  int lanes = layout->lanes;
  if (layout->precision == SW_SINGLE)
    for (int i = 0; i < count; i++)
      ((float *)data)[i * lanes + lane] = (float)values[i];
  else
    for (int i = 0; i < count; i++)
      ((double *)data)[i * lanes + lane] = values[i];
}

void sw_vector_get(const sw_layout *layout, const void *vector, sw_index cell, double *values) {
  int32_t batch = layout->places[cell] / layout->lanes;
  sw_lane_get(layout, sw_vector_batch(layout, vector, batch), layout->places[cell] % layout->lanes,
              layout->batches[batch].unknowns, values);
}

void sw_vector_set(const sw_layout *layout, void *vector, sw_index cell, const double *values) {
  int32_t batch = layout->places[cell] / layout->lanes;
  sw_lane_set(layout, sw_vector_batch(layout, vector, batch), layout->places[cell] % layout->lanes,
              layout->batches[batch].unknowns, values);
}

const sw_batch_algebra *sw_operator_algebra(const sw_operator *op) {
  return op->backend->algebra;
}
