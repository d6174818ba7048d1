/* Regular meshes of a box. */
#ifndef SW_KERNELS_MESH_BOX_H
#define SW_KERNELS_MESH_BOX_H

#include "kernels/mesh/draft.h"

/* Each of the cells[0]·cells[1]·cells[2] blocks, taken with x fastest, is one line, quadrilateral
 * or hexahedron with the axes' own orientation, or 2 triangles or prisms, 6 tetrahedra round its
 * diagonal, or 6 pyramids round its centre. */
typedef struct {
  sw_shape shape;
  double lower[3], upper[3];
  int64_t cells[3];
} sw_box;

double sw_box_cell_count(const sw_box *box);

/* `sw_mesh_build(sw_box_draft(&box, error), observer, error)` gives the mesh. */
sw_draft *sw_box_draft(const sw_box *box, sw_error *error);

#endif
