/* Which sides of a cell are absorbing boundary faces. */
#ifndef SW_KERNELS_SPACE_ABSORBING_H
#define SW_KERNELS_SPACE_ABSORBING_H

#include "kernels/space/space.h"

/* As bits. */
static inline unsigned sw_absorbing_sides(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  unsigned sides = 0;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    if (face->sides[1].cell == SW_NONE && space->conditions[face->label] == SW_ABSORBING)
      sides |= 1U << mesh->side_maps[face->sides[0].map].side;
  }
  return sides;
}

#endif
