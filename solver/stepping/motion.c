#include "solver/stepping/motion.h"

#include <float.h>
#include <stdlib.h>

const sw_cell_data *sw_motion_add_field(sw_motion *motion, const char *name, int *lengths,
                                        sw_error *error) {
  if (motion->field_count == SW_MAX_STATE_PARTS) {
    free(lengths);
    sw_error_set(error, SW_SYSTEM, "a run can have %d fields, and %s is one more",
                 SW_MAX_STATE_PARTS, name);
    return NULL;
  }
  sw_named_data *field = &motion->fields[motion->field_count++];
  field->name = name;
  return sw_cell_data_init(&field->data, motion->op, lengths, error) ? &field->data : NULL;
}

bool sw_motion_make_room(sw_motion *motion, double peak) {
  if (motion->layout->precision != SW_SINGLE)
    return false;
  sw_comm_reduce(motion->comm, SW_MAX, &peak, 1);
  if (peak <= SW_SCALE_SLACK)
    return false;
  int excess = ilogb(fmin(peak, DBL_MAX));
  motion->exponent -= excess;
  for (int f = 0; f < motion->field_count; f++) {
    const sw_cell_data *field = &motion->fields[f].data;
    for (int32_t batch = 0; batch < field->layout.batch_count; batch++) {
      void *data = sw_vector_batch(&field->layout, field->vector, batch);
      motion->algebra->combine(field->layout.batches[batch].unknowns, data, ldexp(1, -excess), data,
                               0, data);
    }
  }
  return true;
}

static int length_in_cell(const void *data, sw_index cell) {
  return sw_cell_data_length(data, cell);
}

static void get_cell(const void *data, sw_index cell, double *values) {
  sw_cell_data_get(data, cell, values);
}

static void set_cell(void *data, sw_index cell, const double *values) {
  sw_cell_data_set(data, cell, values);
}

void sw_motion_list_fields(sw_motion *motion, sw_state *state) {
  for (int f = 0; f < motion->field_count; f++)
    state->fields[state->field_count++] = (sw_state_field){
        motion->fields[f].name, length_in_cell, get_cell, set_cell, &motion->fields[f].data};
}

void sw_motion_clear(sw_motion *motion) {
  for (int f = 0; f < motion->field_count; f++)
    sw_cell_data_clear(&motion->fields[f].data);
  free(motion->mean);
  free(motion->scratch.memory);
}
