/* A space's owned cells as drawn cells, each with points of its own. The points are numbered rank
 * by rank and cell by cell, and are worked on in blocks of cells that fit the cache. */
#ifndef SW_IO_OUTPUT_DRAWING_H
#define SW_IO_OUTPUT_DRAWING_H

#include "io/output/cells.h"
#include "io/output/drawn_cell.h"
#include "kernels/mesh/geometry.h"

enum { SW_BLOCK_POINTS = 2048, SW_DRAWING_WORK = 2 * SW_BLOCK_POINTS * SW_MAX_COMPONENTS };

typedef struct {
  int points, functions;
  double *matrix; /* [points][functions] */
} sw_drawn_factor;

/* What cells of one shape, degree and geometric order share. */
typedef struct {
  sw_drawn_cell cell;
  int node_count;
  double *node_weights; /* [point][node]: from the mesh's nodes to the points */

  /* From coefficients to the points' values: up to three matrices that each act on one index. */
  int factor_count;
  sw_drawn_factor factors[3];
} sw_drawn_kind;

typedef struct {
  sw_index first_cell;
  int64_t first_point; /* on this rank */
} sw_drawn_block;

typedef struct {
  const sw_space *space;
  bool geometry_only;                              /* the cells' degrees do not raise their order */
  int64_t point_count, point_offset, total_points; /* on this rank, on lower ones, on all */
  int64_t cell_offset;
  int64_t block_count;
  sw_drawn_block *blocks; /* [block_count + 1] */
  sw_drawn_kind *kinds[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1][SW_MAX_GEOMETRY_ORDER + 1];
} sw_drawing;

/* Collective. */
sw_drawing *sw_drawing_create(const sw_space *space, bool geometry_only, sw_error *error);
void sw_drawing_free(sw_drawing *drawing);

/* What a drawing would have, on this rank, without making it. */
int64_t sw_drawing_point_count(const sw_space *space);

/* A field's values at a point: a vector in 2D gets a third component, as ParaView wants. */
int sw_drawing_width(const sw_space *space, int components);

const sw_drawn_kind *sw_drawing_kind(const sw_drawing *drawing, sw_index cell);

/* Fills in where a block's points are. */
void sw_drawing_place(const sw_drawing *drawing, int64_t block, double (*x)[3]);

/* Fills values[point·width + component] for a block's points. `work` holds SW_DRAWING_WORK doubles.
 */
void sw_drawing_evaluate(const sw_drawing *drawing, int64_t block, const sw_field_source *field,
                         int width, double *work, double *values);

#endif
