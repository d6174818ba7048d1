/* A tree of bounding boxes, to find what lies near a point. */
#ifndef SW_KERNELS_MESH_TREE_H
#define SW_KERNELS_MESH_TREE_H

#include "kernels/mesh/mesh.h"

typedef struct {
  double lower[3], upper[3];
} sw_bounds;

typedef struct {
  sw_bounds bounds;
  sw_index number; /* the caller's */
} sw_tree_item;

typedef struct {
  sw_index count;
  sw_tree_item *items; /* [count] */
  sw_bounds *branches; /* the children of branch b are 2b + 1 and 2b + 2 */
} sw_tree;

/* Allocates the items, for the caller to fill before sw_tree_build. `count` may then shrink. */
bool sw_tree_init(sw_tree *tree, sw_index count, sw_error *error);
void sw_tree_build(sw_tree *tree);
void sw_tree_clear(sw_tree *tree);

/* Returns the radius within which the search is to go on; a negative one ends it. */
typedef double sw_tree_visitor(void *context, sw_index number, double radius);

/* Visits the items whose bounds come within the radius of x, nearer branches first. */
void sw_tree_search(const sw_tree *tree, const double x[3], double radius, sw_tree_visitor *visit,
                    void *context);

sw_bounds sw_bounds_at(const double x[3]);
void sw_bounds_extend(sw_bounds *bounds, const double x[3]);
double sw_bounds_distance(const sw_bounds *bounds, const double x[3]);
int sw_longest_axis(const sw_bounds *bounds);

/* The bounds of a cell's nodes, and those with room for a curved cell to bulge between them. */
sw_bounds sw_node_bounds(const sw_mesh *mesh, sw_index cell);
sw_bounds sw_cell_bounds(const sw_mesh *mesh, sw_index cell);

#endif
