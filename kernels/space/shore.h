/* Shores: the faces between a fluid cell and a solid one. With n out of the fluid and R = ∫ w u·n,
 *
 *     φ'' + Bφ = R u',    u'' + Bu = -Rᵀφ'. */
#ifndef SW_KERNELS_SPACE_SHORE_H
#define SW_KERNELS_SPACE_SHORE_H

#include "kernels/space/space.h"

static inline bool sw_face_is_shore(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return sides[1].cell != SW_NONE &&
         space->cells[sides[0].cell].fluid != space->cells[sides[1].cell].fluid;
}

/* As bits: the cell's sides that have a shore. */
unsigned sw_shore_sides(const sw_space *space, sw_index cell);

/* What one side's components are multiplied by at each point of sw_face_rule, as
 * [point][component]: the root of ds, and in the solid n too. R is the sum over the points of the
 * two sides' products. */
void sw_shore_factors(const sw_space *space, sw_index face, int side, double *factors);

#endif
