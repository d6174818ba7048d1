/* How each reference cell and face splits when it is refined. */
#ifndef SW_KERNELS_MESH_CHILDREN_H
#define SW_KERNELS_MESH_CHILDREN_H

#include "kernels/mesh/geometry.h"

enum { SW_MAX_CHILDREN = 10 };

/* An affine image of a reference cell in its parent's. */
typedef struct {
  uint8_t shape;      /* an sw_shape */
  uint8_t ends[4][3]; /* twice the images of the origin and of the vertices on the axes */
} sw_child;

int sw_child_count(sw_shape shape);

/* The children of a reference cell, whatever its place; tetrahedra cut their inner octahedron along
 * its `diagonal` 0, 1 or 2. Those of tensor cells come with x fastest, and keep the orientation. */
void sw_shape_children(sw_shape shape, int diagonal, sw_child *children);

/* The children of a mesh's cell: with the shortest diagonal, and simplices in order of rank. */
void sw_cell_children(const sw_cell_map *map, sw_child *children);

void sw_child_to_parent(const sw_child *child, const double in_child[3], double in_parent[3]);

/* Turns a map into the parent into one into the child, if the face lies within a side of it. */
bool sw_child_take_face(const sw_child *child, sw_side_map *map);

#endif
