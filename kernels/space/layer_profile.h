/* Where a cell stands in the layer, and how the stretched layer widens and damps. */
#ifndef SW_KERNELS_SPACE_LAYER_PROFILE_H
#define SW_KERNELS_SPACE_LAYER_PROFILE_H

#include "kernels/space/space.h"

/* One direction in which a cell lies beyond the mesh. */
typedef struct {
  int axis;  /* of the layer's frame */
  int index; /* among the layer's cells, from 0 */
  int along,
      outer_end; /* unless it is a simplex: its reference axis, and the end that faces outwards */
} sw_layer_step;

/* Returns how many there are. They ascend by `along`. */
int sw_layer_steps(const sw_mesh *mesh, sw_index cell, sw_layer_step steps[3]);

/* How far apart the unknowns of a line along such a reference axis are. */
int sw_line_stride(const sw_space *space, sw_index cell, int along);

/* Cells with the same number have the same directions. It is 0 inside the mesh. */
unsigned sw_layer_signature(const sw_mesh *mesh, sw_index cell);

/* Whether the layer may have so many cells across. */
static inline bool sw_layer_has_profile(int cells) {
  return cells == 3 || cells == 4 || cells == 6 || cells == SW_MAX_LAYER_CELLS;
}

/* In dominant wavelengths of the slowest wave. */
double sw_profile_width(int degree, int cells, int index);

/* A cell's damping along the normal, in units of the wave speed over its width. It is a
 * semidefinite matrix in Legendre's orthonormal basis on [0, 1], which runs outwards. */
void sw_profile_damping(int degree, int cells, int index, double *matrix);

#endif
