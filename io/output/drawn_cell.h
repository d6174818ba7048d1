/* A cell as snapshots draw it: a Lagrange cell on the points of sw_shape_lattice. Pyramids and
 * prisms become collapsed hexahedra, which hold them exactly: ParaView 5.11 has no Lagrange
 * pyramid, and its probe misses about a fifth of the points in a Lagrange wedge. */
#ifndef SW_IO_OUTPUT_DRAWN_CELL_H
#define SW_IO_OUTPUT_DRAWN_CELL_H

#include "kernels/element/basis.h"

#include <stdint.h>

typedef struct {
  sw_shape shape; /* as drawn */
  int order, point_count;
  uint8_t vtk_type;
  double reference[SW_MAX_BASIS_SIZE][3];  /* the points, in the mesh's own reference cell */
  int16_t vtk_order[2][SW_MAX_BASIS_SIZE]; /* the points as VTK lists them; [1] is mirrored */
} sw_drawn_cell;

void sw_drawn_cell_init(sw_drawn_cell *drawn, sw_shape shape, int order);

sw_shape sw_drawn_shape(sw_shape shape);

/* Turns a point of the mesh's reference cell into one of the drawn cell. */
void sw_drawn_point(sw_shape shape, double point[3]);

/* What each point's value weighs at a point of a drawn shape. Returns how many there are. */
int sw_drawn_weights(sw_shape shape, int order, const double point[3], double *weights);

#endif
