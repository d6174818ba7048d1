/* Local refinement, with hanging nodes to any depth. */
#ifndef SW_KERNELS_MESH_REFINE_H
#define SW_KERNELS_MESH_REFINE_H

#include "kernels/mesh/mesh.h"

/* Replaces each cell that has marks[cell] by its 2^d children, or a pyramid by 6 pyramids and 4
 * tetrahedra. Frees the given mesh, which must be a whole one, also on failure. */
sw_mesh *sw_mesh_refine(sw_mesh *mesh, const bool *marks, sw_error *error);

double sw_refined_cell_count(const sw_mesh *mesh, const bool *marks);

#endif
