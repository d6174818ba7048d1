/* Values on a rectangular grid, as material models come.
 *
 * A case opens its grids, which reads their descriptions only. Each binding of the case to a mesh
 * then places a copy on that mesh, says which boxes it needs, and loads those. */
#ifndef SW_IO_GRID_GRID_H
#define SW_IO_GRID_GRID_H

#include "io/grid/source.h"
#include "kernels/support/observer.h"
#include "kernels/support/pool.h"

/* One index of the array. */
typedef struct {
  int coordinate; /* 0 for x, 1 for y, 2 for z */
  int index;      /* among the file's */
  int64_t count;
  double first, last; /* the coordinates of the end samples, in either order */
  double *positions;  /* [count]; null if they are evenly spaced */
  double reach[2];    /* the least and the greatest coordinate that it serves */

  int32_t *slots; /* [count]: each sample's place among those that are loaded; negative if none */
  int64_t loaded;
} sw_grid_axis;

/* All but the first three members are empty until it is placed. */
typedef struct sw_grid {
  sw_grid_source source;
  const struct sw_grid_file *file;
  sw_pool *pool; /* owns it */
  int axis_count;
  sw_grid_axis axes[3]; /* [axis_count], the slowest index first */
  bool single;          /* the values are floats, else doubles */
  void *values;         /* by slots, the last axis fastest; NaN where a sample is missing */
} sw_grid;

/* All that the source points to must outlive the grid. */
sw_grid *sw_grid_open(const sw_grid_source *source, sw_pool *pool, sw_error *error);

/* The whole of a mesh, which decides what a file's depths and kilometres mean. */
typedef struct {
  int dimension;
  const double *lower, *upper; /* [3] */
  const sw_observer *observer;
  const char *blame; /* stands before each warning */
} sw_grid_frame;

/* A copy that knows its axes but holds no values. `opened` must outlive it. */
sw_grid *sw_grid_place(const sw_grid *opened, const sw_grid_frame *frame, sw_pool *pool,
                       sw_error *error);

/* Notes that a placed grid will be asked for points in this box. */
void sw_grid_need(sw_grid *grid, const double lower[3], const double upper[3]);

/* Reads the samples that are needed, once. `processes` like this one share the machine. */
bool sw_grid_load(sw_grid *grid, int processes, sw_error *error);

/* Outside the grid, the value at its nearest edge. NaN where it rests on a missing sample.
 * Threads may call this and the functions below at once. */
double sw_grid_at(const sw_grid *grid, const double x[3]);

/* The least distance between samples along a coordinate, within a box. Infinite if the grid is
 * constant along it. */
double sw_grid_spacing(const sw_grid *grid, int coordinate, const double lower[3],
                       const double upper[3]);

/* An axis along which x lies beyond the grid's reach, or null. */
const sw_grid_axis *sw_grid_missed_axis(const sw_grid *grid, const double x[3]);

/* In samples from the first, and held between the ends. */
double sw_grid_position(const sw_grid_axis *axis, double coordinate);

/* For a message: why the grid gives NaN at x, and what may cause a value that no material has. */
const char *sw_grid_why_missing(const sw_grid *grid, const double x[3]);
const char *sw_grid_why_absurd(const sw_grid *grid);

#endif
