#include "kernels/operator/lane_arrays.h"

#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool sw_lane_array_begin(sw_lane_array *array, int count, sw_error *error) {
  int64_t length = (int64_t)array->layout->lanes * count;
  array->count = count;
  if (!sw_reserve(&array->entries, &array->capacity, length, sizeof(double), error))
    return false;
  memset(array->entries, 0, (size_t)length * sizeof(double));
  return true;
}

static const void *share(const sw_layout *layout, sw_store *store, int count, const double *values,
                         sw_error *error) {
  size_t row_bytes = (size_t)layout->lanes * layout->scalar_size;
  void *data = sw_alloc(count, row_bytes, error);
  for (int lane = 0; data && lane < layout->lanes; lane++)
    sw_lane_set(layout, data, lane, count, values + (int64_t)lane * count);
  const void *shared = data ? sw_store_share(store, data, (size_t)count * row_bytes, error) : NULL;
  free(data);
  return shared;
}

const void *sw_lane_array_share(const sw_lane_array *array, sw_error *error) {
  return share(array->layout, array->store, array->count, array->entries, error);
}

const void *sw_share_scalars(const sw_lane_array *array, int count, const double *values,
                             sw_error *error) {
  sw_layout across = *array->layout;
  across.lanes = 1;
  return share(&across, array->store, count, values, error);
}

sw_lane_matrix sw_lane_array_square(const sw_lane_array *array, int rows, sw_error *error) {
  int *places = sw_new(int, rows *rows, error);
  for (int k = 0; places && k < rows * rows; k++)
    places[k] = k % rows;
  sw_lane_matrix matrix = {
      rows, rows,
      places ? sw_store_share(array->store, places, (size_t)(rows * rows) * sizeof *places, error)
             : NULL,
      sw_lane_array_share(array, error)};
  free(places);
  return matrix;
}

sw_shared_matrix sw_share_matrix(const sw_lane_array *array, int rows, int columns,
                                 const double *matrix, bool transposed, sw_error *error) {
  int block_rows = (rows + SW_BLOCK_ROWS - 1) / SW_BLOCK_ROWS, count = 0;
  int *indices = sw_new(int, block_rows *(columns + 1), error);
  double *entries = sw_new(double, block_rows *(columns + 1) * SW_BLOCK_ROWS, error);
  double least = 1e-12 * fabs(matrix[cblas_idamax(rows * columns, matrix, 1)]);
  sw_shared_matrix shared = {rows, columns, .ends = NULL};
  for (int k = 0; indices && entries && k < block_rows * columns; k++) {
    int first = k / columns * SW_BLOCK_ROWS, column = k % columns;
    bool needed = false;
    for (int i = 0; i < SW_BLOCK_ROWS; i++) {
      double entry =
          first + i >= rows
              ? 0
              : matrix[transposed ? column * rows + first + i : (first + i) * columns + column];
      entries[count * SW_BLOCK_ROWS + i] = fabs(entry) > least ? entry : 0;
      needed |= fabs(entry) > least;
    }
    indices[block_rows + count] = column;
    indices[k / columns] = count += needed;
  }
  if (indices && entries) {
    shared.ends = sw_store_share(array->store, indices,
                                 (size_t)(block_rows + count) * sizeof *indices, error);
    shared.places = shared.ends ? shared.ends + block_rows : NULL;
    shared.entries = sw_share_scalars(array, (count + 1) * SW_BLOCK_ROWS, entries, error);
  }
  free(indices);
  free(entries);
  return shared;
}
