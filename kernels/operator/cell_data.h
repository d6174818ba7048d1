/* Numbers that belong to cells, in the operator's batches and precision. Unlike a vector, it has a
 * length of its own in each cell, and takes no room where that is 0. */
#ifndef SW_KERNELS_OPERATOR_CELL_DATA_H
#define SW_KERNELS_OPERATOR_CELL_DATA_H

#include "kernels/operator/operator.h"

typedef struct {
  /* The operator's, but a batch's `unknowns` is the greatest length among its cells. So
   * sw_vector_batch finds a batch in `vector`, whose shorter lanes end in zeros. */
  sw_layout layout;
  int *lengths; /* [cell_count]; null for the cells' unknowns, with the operator's own layout */
  void *vector;
} sw_cell_data;

/* Zeroed. It takes over `lengths`, even if it fails. Clear it after a failure too. */
bool sw_cell_data_init(sw_cell_data *data, const sw_operator *op, int *lengths, sw_error *error);
void sw_cell_data_clear(sw_cell_data *data);

/* A batch's data, from one of its entries on. */
static inline void *sw_cell_data_part(const sw_cell_data *data, int32_t batch, int first) {
  return (char *)data->vector +
         (size_t)(data->layout.batches[batch].offset + (int64_t)first * data->layout.lanes) *
             data->layout.scalar_size;
}

int sw_cell_data_length(const sw_cell_data *data, sw_index cell);
void sw_cell_data_get(const sw_cell_data *data, sw_index cell, double *values);
void sw_cell_data_set(const sw_cell_data *data, sw_index cell, const double *values);

#endif
