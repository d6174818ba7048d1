/* Cells that a list gives once for each of their groups. */
#ifndef SW_KERNELS_MESH_REPEATS_H
#define SW_KERNELS_MESH_REPEATS_H

#include "kernels/mesh/mesh.h"
#include "kernels/support/intern.h"

/* Start it zeroed. */
typedef struct {
  sw_intern cells;  /* their sorted vertices */
  sw_index *firsts; /* [cells.count]: the mesh's cell */
  int64_t capacity;
} sw_repeats;

void sw_repeats_clear(sw_repeats *repeats);

/* Adds the label to an earlier cell with the same vertices, if that lacks it, and tells whether it
 * did. Otherwise the caller is to add the cell next. */
bool sw_merge_repeat(sw_repeats *repeats, sw_mesh *mesh, sw_shape shape, const sw_index *vertices,
                     int32_t label, sw_error *error);

#endif
