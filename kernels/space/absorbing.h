/* Which sides of a cell are absorbing boundary faces. */
#ifndef SW_KERNELS_SPACE_ABSORBING_H
#define SW_KERNELS_SPACE_ABSORBING_H

#include "kernels/space/space.h"

#include <math.h>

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

/* Null unless that side is a wall with an impedance. */
static inline const sw_wall *sw_wall_of_side(const sw_space *space, sw_index cell, int side) {
  const sw_mesh *mesh = space->mesh;
  for (int64_t k = mesh->first_cell_face[cell];
       space->medium.walls && k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    if (face->sides[1].cell == SW_NONE && mesh->side_maps[face->sides[0].map].side == side)
      return space->medium.walls[face->label];
  }
  return NULL;
}

/* As bits: the walls that have branches. */
static inline unsigned sw_reactive_sides(const sw_space *space, sw_index cell) {
  unsigned sides = 0;
  for (unsigned left = sw_absorbing_sides(space, cell); left; left &= left - 1) {
    const sw_wall *wall = sw_wall_of_side(space, cell, __builtin_ctz(left));
    sides |= wall && wall->admittance.count > 0 ? left & -left : 0;
  }
  return sides;
}

/* The rule of an absorbing side. Tensor cells take the basis's own points, each of which sees one
 * line of nodes. */
static inline const sw_rule *sw_absorbing_rule(const sw_space *space, sw_index cell, int side) {
  const sw_shape_info *shape = &sw_shapes[space->mesh->cells[cell].shape];
  return &space->rules[shape->sides[side].shape][sw_mass_points(space, cell)];
}

/* What a wall's admittance is to be multiplied by, at a point of this acoustic material. */
static inline double sw_wall_scale(const sw_wall *wall, const sw_material *material) {
  return wall->relative ? sqrt(material->rho *
                               (material->anisotropic ? material->matrix[0] : material->direct))
                        : 1;
}

#endif
