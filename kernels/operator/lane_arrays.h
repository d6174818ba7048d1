/* Arrays with an entry in each lane of a batch. They are filled in lane by lane, and kept once
 * however many batches have them. */
#ifndef SW_KERNELS_OPERATOR_LANE_ARRAYS_H
#define SW_KERNELS_OPERATOR_LANE_ARRAYS_H

#include "kernels/operator/vector.h"
#include "kernels/support/store.h"

/* Start it with its first two members. One thread uses it for one array after another. */
typedef struct {
  const sw_layout *layout;
  sw_store *store;
  int count;
  double *entries; /* [lanes·count] */
  int64_t capacity;
} sw_lane_array;

/* Makes it so many zeros in each lane. */
bool sw_lane_array_begin(sw_lane_array *array, int count, sw_error *error);

static inline double *sw_lane_entries(const sw_lane_array *array, int lane) {
  return array->entries + (int64_t)lane * array->count;
}

/* The store's copy, in the layout's precision; or null on failure. */
const void *sw_lane_array_share(const sw_lane_array *array, sw_error *error);

/* The same as a full square matrix, by rows. */
sw_lane_matrix sw_lane_array_square(const sw_lane_array *array, int rows, sw_error *error);

/* The same for scalars that serve all lanes. */
const void *sw_share_scalars(const sw_lane_array *array, int count, const double *values,
                             sw_error *error);

/* And for a matrix that does. It is stored by rows, or if `transposed` by columns. */
sw_shared_matrix sw_share_matrix(const sw_lane_array *array, int rows, int columns,
                                 const double *matrix, bool transposed, sw_error *error);

/* So many entries further on in such an array, or in a batch's data. */
static inline void *sw_lanes_after(const sw_layout *layout, const void *data, int64_t entries) {
  return (char *)data + (size_t)(entries * layout->lanes) * layout->scalar_size;
}

#endif
