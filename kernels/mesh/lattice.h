/* A cell's nodes, by their whole-numbered places in its lattice. */
#ifndef SW_KERNELS_MESH_LATTICE_H
#define SW_KERNELS_MESH_LATTICE_H

#include "kernels/mesh/mesh.h"

/* sw_shape_lattice times the order. Returns the number of nodes. */
int sw_lattice_places(sw_shape shape, int order, int (*places)[3]);

/* The number of the node at a place, or SW_NONE. */
int sw_lattice_number(sw_shape shape, int order, const int place[3]);

/* The node of the mesh at one of a cell's vertices. */
sw_index sw_cell_vertex(const sw_mesh *mesh, sw_index cell, int vertex);

/* The vertex that ends the reference cell's edge from the origin along an axis. */
int sw_axis_vertex(sw_shape shape, int axis);

/* Renumbers a cell by a symmetry of its shape: ends[0] becomes vertex 0, and ends[1 + axis] the
 * vertex on that axis. */
void sw_cell_renumber(sw_mesh *mesh, sw_index cell, const int ends[4]);

/* Sorts `vertices`, which index x, by sw_vertex_rank. */
void sw_sort_by_rank(int count, const double *const *x, int *vertices);

#endif
