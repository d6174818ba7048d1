/* The points of a shape's Gauss rule as nodes: a lattice in the cube that collapses onto the shape,
 * with polynomials along its lines. */
#ifndef SW_KERNELS_ELEMENT_NODES_H
#define SW_KERNELS_ELEMENT_NODES_H

#include "kernels/element/basis.h"

enum { SW_MAX_LINE_NODES = SW_MAX_DEGREE + 1, SW_MAX_LINE_ENDS = 6 * 9 * 9 };

typedef struct {
  sw_shape shape;
  int dimension;
  int points; /* a direction */
  int count;  /* of nodes, in the order of the rule */
  double at[3][SW_MAX_LINE_NODES], weights[3][SW_MAX_LINE_NODES];
} sw_nodes;

void sw_nodes_init(sw_nodes *nodes, sw_shape shape, int points);

/* Lagrange's polynomials along one axis of the cube. At a node they are exactly 0 and 1. */
void sw_nodes_lagrange(const sw_nodes *nodes, int axis, double t, double *values);

/* From values[count][width] at the nodes to result[width] at a reference point. A value that all
 * nodes share comes back exactly. Returns the nearest node. */
int sw_nodes_interpolate(const sw_nodes *nodes, const double reference[3], int width,
                         const double *values, double *result);

/* Where a line of nodes meets a side. */
typedef struct {
  double reference[3];
  int axis, end;     /* it lies at 0 or 1 along this axis of the cube */
  int first, stride; /* of the line's nodes */
} sw_line_end;

/* Returns their number. */
int sw_nodes_line_ends(const sw_nodes *nodes, sw_line_end ends[SW_MAX_LINE_ENDS]);

#endif
