/* The layout of an operator's vectors.
 *
 * Like cells form batches, one cell a SIMD lane. A vector is an array of float or double in which
 * unknown k of a batch's lane l stands at offset + k·lanes + l. Unused lanes hold zeros. */
#ifndef SW_KERNELS_OPERATOR_LAYOUT_H
#define SW_KERNELS_OPERATOR_LAYOUT_H

#include "kernels/mesh/mesh.h"
#include "kernels/support/precision.h"

enum { SW_MAX_LANES = 16, SW_MAX_TIERS = 32 };

typedef struct {
  int64_t offset; /* in a vector */
  int unknowns;   /* of each cell */
  int cell_count; /* its first lanes */
} sw_batch;

typedef struct {
  sw_precision precision;
  size_t scalar_size;
  int lanes;
  int32_t batch_count;                   /* of owned cells; batches of ghosts follow them */
  int32_t first_batch[SW_MAX_TIERS + 1]; /* of each tier; batch_count past the last */
  sw_batch *batches;
  sw_index *cells; /* [batch·lanes + lane]; SW_NONE in unused lanes */
  int32_t *places; /* [cell_count]: batch·lanes + lane; SW_NONE for a ghost that is not needed */
  int64_t length;  /* of a vector, ghosts included */
} sw_layout;

typedef struct sw_operator sw_operator;

#endif
