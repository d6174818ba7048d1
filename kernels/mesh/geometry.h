/* The map from a reference cell to a cell of the mesh. */
#ifndef SW_KERNELS_MESH_GEOMETRY_H
#define SW_KERNELS_MESH_GEOMETRY_H

#include "kernels/mesh/mesh.h"

/* A cell within 1e-10 of its size, or within its coordinates' rounding, of being affine is taken
 * as exactly affine; Jacobian entries that small beside their column are then exactly zero. */
typedef struct {
  sw_shape shape;
  int order;
  bool affine;
  double origin[3];      /* vertex 0: the rest is relative to it, which suits map coordinates */
  double jacobian[3][3]; /* if affine */
  double coefficients[SW_MAX_CELL_NODES][3];
} sw_cell_map;

typedef struct {
  double x[3];
  double jacobian[3][3]; /* [i][r] = ∂x_i/∂ξ_r; the identity beyond the dimension */
  double inverse[3][3];  /* [r][i] = ∂ξ_r/∂x_i */
  double determinant;    /* signed */
} sw_mapped_point;

void sw_cell_map_init(sw_cell_map *map, const sw_mesh *mesh, sw_index cell);
void sw_cell_map_at(const sw_cell_map *map, const double reference[3], sw_mapped_point *point);

/* The reference point that maps to x, if Newton's method finds one. It may lie outside the cell. */
bool sw_cell_map_invert(const sw_cell_map *map, const double x[3], double reference[3]);

/* The middle of a side, and the outward normal there. Returns the cell's thickness along that. */
double sw_side_centre(const sw_cell_map *map, int side, sw_mapped_point *point, double normal[3]);

/* The least distance between two corners of a side: infinite for a point. */
double sw_shortest_span(const sw_mesh *mesh, sw_index cell, int side);

/* How far rounding, in a file or in arithmetic, may have moved a point with these coordinates. */
double sw_rounding_at(const double x[3]);

double sw_distance(const double a[3], const double b[3]);

/* Returns the determinant. */
double sw_invert_matrix(double matrix[3][3], double inverse[3][3]);

/* The image of the reference cell's centre. */
void sw_cell_centre(const sw_mesh *mesh, sw_index cell, double x[3]);

double sw_cell_measure(const sw_mesh *mesh, sw_index cell);

/* The mean edge of a simplex, or else the longest axis through the cell's centre. */
double sw_cell_width(const sw_cell_map *map);

#endif
