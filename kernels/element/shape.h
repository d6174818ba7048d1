/* The reference cells. All lie in the unit cube and have the origin as vertex 0.
 *
 * Lines, quadrilaterals and hexahedra number their vertices with x fastest, and side 2·axis + end
 * is where that coordinate equals `end`. Triangles and tetrahedra have vertex k + 1 on axis k, and
 * side k opposite vertex k. A prism is a triangle times [0, 1]. A pyramid has a quadrilateral's
 * vertices and then its apex, at (0, 0, 1). */
#ifndef SW_KERNELS_ELEMENT_SHAPE_H
#define SW_KERNELS_ELEMENT_SHAPE_H

#include <stdbool.h>

typedef enum {
  SW_POINT,
  SW_LINE,
  SW_TRIANGLE,
  SW_QUAD,
  SW_TET,
  SW_HEX,
  SW_PRISM,
  SW_PYRAMID,
  SW_SHAPE_COUNT
} sw_shape;

enum { SW_MAX_VERTICES = 8, SW_MAX_SIDES = 6, SW_MAX_SIDE_VERTICES = 4 };

typedef struct {
  sw_shape shape;
  int vertices[SW_MAX_SIDE_VERTICES]; /* ascending, which is also the side shape's own order */
  double normal[3];                   /* outward; its length is side measure / cell measure */
} sw_shape_side;

typedef struct {
  const char *name; /* as in case files */
  int dimension, vertex_count, side_count;
  bool tensor;    /* line, quadrilateral, hexahedron */
  bool simplex;   /* triangle, tetrahedron */
  double measure; /* 1/6 for the tetrahedron */
  double centre[3];
  double vertices[SW_MAX_VERTICES][3];
  sw_shape_side sides[SW_MAX_SIDES];
} sw_shape_info;

extern const sw_shape_info sw_shapes[SW_SHAPE_COUNT];

/* SW_SHAPE_COUNT if there is none. */
sw_shape sw_shape_with(int dimension, int vertex_count);

/* An affine map from a reference face onto a side of a reference cell, or onto a part of one.
 * Its entries are dyadic fractions, hence exact. */
typedef struct {
  double origin[3];
  double axes[2][3];
  double share; /* of the side that it covers: 1 unless the face hangs on this side */
  int side;
  int face_shape; /* an sw_shape */
} sw_side_map;

/* The map onto a whole side, with the corners in the order of sw_shape_side.vertices. */
sw_side_map sw_side_map_whole(sw_shape shape, int side);

void sw_side_map_at(const sw_side_map *map, const double face_point[3], double cell_point[3]);

/* How far a point lies outside the reference cell: at most 0 inside. */
double sw_shape_excess(sw_shape shape, const double point[3]);

/* The evenly spaced nodes of an order, x fastest and z slowest; order 1 gives the vertices.
 * There are as many as sw_basis_size(shape, order). Returns that number. */
int sw_shape_lattice(sw_shape shape, int order, double (*points)[3]);

#endif
