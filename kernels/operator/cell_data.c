#include "kernels/operator/cell_data.h"

#include "kernels/operator/internal.h"
#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

static void lay_out(sw_layout *layout, const sw_operator *op, const int *lengths) {
  layout->length = 0;
  for (int32_t batch = 0; batch < op->cell_batch_count; batch++) {
    sw_batch *own = &layout->batches[batch];
    *own = (sw_batch){layout->length, 0, op->layout.batches[batch].cell_count};
    for (int lane = 0; lane < own->cell_count; lane++) {
      int length = lengths[layout->cells[batch * layout->lanes + lane]];
      own->unknowns = length > own->unknowns ? length : own->unknowns;
    }
    layout->length += (int64_t)own->unknowns * layout->lanes;
  }
}

bool sw_cell_data_init(sw_cell_data *data, const sw_operator *op, int *lengths, sw_error *error) {
  *data = (sw_cell_data){.layout = op->layout, .lengths = lengths};
  if (lengths) {
    data->layout.batches = sw_new(sw_batch, op->cell_batch_count, error);
    if (!data->layout.batches)
      return false;
    lay_out(&data->layout, op, lengths);
  }
  data->vector = sw_alloc_aligned(data->layout.length, data->layout.scalar_size, error);
  return data->vector != NULL;
}

void sw_cell_data_clear(sw_cell_data *data) {
  if (data->lengths)
    free(data->layout.batches);
  free(data->lengths);
  free(data->vector);
}

int sw_cell_data_length(const sw_cell_data *data, sw_index cell) {
  const sw_layout *layout = &data->layout;
  return data->lengths ? data->lengths[cell]
                       : layout->batches[layout->places[cell] / layout->lanes].unknowns;
}

void sw_cell_data_get(const sw_cell_data *data, sw_index cell, double *values) {
  const sw_layout *layout = &data->layout;
  int32_t place = layout->places[cell];
  sw_lane_get(layout, sw_vector_batch(layout, data->vector, place / layout->lanes),
              place % layout->lanes, sw_cell_data_length(data, cell), values);
}

void sw_cell_data_set(const sw_cell_data *data, sw_index cell, const double *values) {
  const sw_layout *layout = &data->layout;
  int32_t place = layout->places[cell];
  sw_lane_set(layout, sw_vector_batch(layout, data->vector, place / layout->lanes),
              place % layout->lanes, sw_cell_data_length(data, cell), values);
}
