/* Local refinement, with hanging nodes to any depth. */
#ifndef SW_REFINE_H
#define SW_REFINE_H

#include "kernels/mesh/mesh.h"

/* A copy of an undistributed mesh in which each cell with marks[cell] is replaced by its 2^d
 * children, or a pyramid by 6 pyramids and 4 tetrahedra. */
sw_mesh *sw_mesh_refine(const sw_mesh *mesh, const bool *marks, sw_error *error);

#endif
