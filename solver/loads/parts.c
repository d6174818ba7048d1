#include "solver/loads/parts.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

void sw_load_parts_clear(sw_load_parts *parts) {
  for (int64_t i = 0; i < parts->part_count; i++) {
    free(parts->parts[i].values);
    free(parts->parts[i].points);
  }
  free(parts->signals);
  free(parts->parts);
}

int32_t sw_load_parts_add_signal(sw_load_parts *parts, sw_signal signal, sw_error *error) {
  if (!sw_reserve(&parts->signals, &parts->capacity.signals, parts->signal_count + 1, sizeof signal,
                  error))
    return SW_NONE;
  parts->signals[parts->signal_count] = signal;
  return (int32_t)parts->signal_count++;
}

sw_load_part *sw_load_parts_extend(sw_load_parts *parts, int64_t count, sw_error *error) {
  /* One spare, so that a count of 0 has an array to point into. */
  if (!sw_reserve(&parts->parts, &parts->capacity.parts, parts->part_count + count + 1,
                  sizeof(sw_load_part), error))
    return NULL;
  sw_load_part *added = &parts->parts[parts->part_count];
  memset(added, 0, (size_t)count * sizeof *added);
  parts->part_count += count;
  return added;
}

bool sw_load_part_fill(sw_load_part *part, sw_index cell, int32_t signal, int first, int rows,
                       const double *values, sw_error *error) {
  int zeros = 0;
  while (zeros < rows && values[zeros] == 0)
    zeros++;
  if (zeros == rows)
    return true;
  *part = (sw_load_part){.cell = cell, .signal = signal, .first = first, .rows = rows};
  part->values = sw_new(double, rows, error);
  if (part->values)
    memcpy(part->values, values, (size_t)rows * sizeof *values);
  return part->values != NULL;
}

int32_t sw_load_parts_add_signals_of(sw_load_parts *parts, const sw_data *data, sw_error *error) {
  if (!data->signal)
    return SW_NONE;
  int32_t first = (int32_t)parts->signal_count;
  for (int a = 0; a < parts->problem->space->field_components; a++)
    sw_load_parts_add_signal(parts, (sw_signal){.data = data->signal, .component = a}, error);
  return first;
}
