/* A grid that a program hands over as an array. */
#include "io/grid/file.h"

#include <string.h>

static bool describe(sw_grid_file *file, sw_error *error) {
  (void)error;
  const sw_grid_array *array = file->source.array;
  for (; file->rank < array->rank; file->rank++)
    file->axes[file->rank].count = array->shape[file->rank];
  file->type = (sw_sample_type){'f', array->single ? 4 : 8};
  return true;
}

static bool read_block(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  (void)error;
  int64_t size = file->type.size, length = size * block->count[file->rank - 1];
  for (int64_t row = 0, rows = sw_block_rows(file, block); row < rows; row++)
    memcpy((char *)values + row * length,
           (const char *)file->source.array->values + size * sw_block_row_start(file, block, row),
           (size_t)length);
  return true;
}

const sw_grid_format sw_array_format = {"in memory", 0, describe, read_block};
