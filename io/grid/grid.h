/* Values on a regular grid, as velocity models come. */
#ifndef SW_GRID_H
#define SW_GRID_H

#include "kernels/support/error.h"

#include <stdint.h>

/* One index of the array. */
typedef struct {
  int coordinate;     /* 0 for x, 1 for y, 2 for z */
  int64_t count;      /* 0 takes it from the dataset */
  double first, last; /* the coordinates of the end samples, in either order */
} sw_grid_axis;

typedef struct {
  const char *path;
  const char *dataset; /* in an HDF5 file; null for raw float32 */
  bool big_endian;     /* of a raw file */
  int axis_count;
  sw_grid_axis axes[3]; /* [axis_count], the slowest index first */
  double scale;         /* multiplies the values */
  bool nearest;         /* else multilinear */
  bool extend;          /* the edge values hold at any distance, not only for one spacing */
} sw_grid_source;

typedef struct sw_grid {
  sw_grid_source source;
  bool single;  /* the values are floats, else doubles */
  void *values; /* the last axis fastest */
} sw_grid;

/* The source's texts must outlive the grid. */
sw_grid *sw_grid_load(const sw_grid_source *source, sw_error *error);
void sw_grid_free(sw_grid *grid);

/* Outside the grid, the value at its nearest edge. */
double sw_grid_at(const sw_grid *grid, const double x[3]);

/* The least distance between samples along a coordinate, within a box. Infinite if the grid is
 * constant along it. */
double sw_grid_spacing(const sw_grid *grid, int coordinate, const double lower[3],
                       const double upper[3]);

/* An axis along which x lies beyond the grid's reach, or null. */
const sw_grid_axis *sw_grid_missed_axis(const sw_grid *grid, const double x[3]);

#endif
