/* How Gmsh and VTK list an element's nodes, up to order 2. */
#ifndef SW_SOLVER_API_NODE_ORDER_H
#define SW_SOLVER_API_NODE_ORDER_H

#include "kernels/element/shape.h"

enum { SW_MAX_LISTED_NODES = 27 };

/* Where both list each of our vertices: they go round a quadrilateral. */
int sw_listed_vertex(sw_shape shape, int vertex);

typedef struct {
  sw_shape shape;
  int order, count;
  unsigned spans[SW_MAX_LISTED_NODES]; /* [count]: each node lies amid these vertices, as listed */
  int lattice_count;
  unsigned lattice[SW_MAX_LISTED_NODES]; /* the same for the nodes of sw_shape_lattice */
} sw_node_order;

/* False if no element has so many nodes. */
bool sw_node_order_find(sw_node_order *order, int dimension, int count, bool vtk);

#endif
