/* The geometry of points near a mesh's surface. */
#ifndef SW_KERNELS_MESH_SURFACE_H
#define SW_KERNELS_MESH_SURFACE_H

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/tree.h"

typedef struct {
  double distance;
  double x[3];
} sw_nearest;

/* Replaces `nearest` if a point on the cell's sides is nearer to x. */
void sw_approach_cell(const sw_cell_map *map, const double x[3], sw_nearest *nearest);

/* How far a smooth surface may lie from the boundary faces of a cell that hold a reference point,
 * judging by how the faces round them turn. It is 0 on flat sides and at sharp edges. */
double sw_surface_bulge(const sw_mesh *mesh, const sw_tree *cells, sw_index cell,
                        const double reference[3]);

/* Whether x lies between two boundary faces that look at each other, within `reach`, and no farther
 * apart than their bulges. Two meshes of one curved surface leave such slivers. */
bool sw_between_facets(const sw_mesh *mesh, const sw_tree *cells, const double x[3], double reach);

#endif
