/* The layer of cells beyond a mesh's open sides, in which waves die away.
 *
 * The sides are planes across the axes of one frame. Side 2·axis + end faces down or up that axis.
 * A point's depth is how far it lies beyond a side. */
#ifndef SW_KERNELS_MESH_OPEN_LAYER_H
#define SW_KERNELS_MESH_OPEN_LAYER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { SW_NO_LAYER, SW_MATCHED_LAYER, SW_STRETCHED_LAYER } sw_layer_kind;

enum { SW_MAX_LAYER_CELLS = 9 };

typedef struct {
  sw_layer_kind kind;
  bool simplices;                          /* else each cell is a face times a line */
  unsigned sides;                          /* as bits */
  double frame[3][3];                      /* an axis a row */
  double planes[6];                        /* each side's place along its axis */
  double slack;                            /* how far off its plane a node may be */
  int cells;                               /* across it */
  double widths[SW_MAX_LAYER_CELLS];       /* [cells], outwards */
  double rates[SW_MAX_LAYER_CELLS], shift; /* if matched: d in each cell, and α */
  int32_t back_label;                      /* of the faces behind it */
  int64_t cell_count;                      /* on all ranks */
} sw_open_layer;

static inline double sw_layer_depth(const sw_open_layer *layer, int side, const double x[3]) {
  const double *axis = layer->frame[side / 2];
  double along = axis[0] * x[0] + axis[1] * x[1] + axis[2] * x[2] - layer->planes[side];
  return side % 2 ? along : -along;
}

/* Which of its cells holds a depth, from 0. */
int sw_layer_index(const sw_open_layer *layer, double depth);

double sw_layer_thickness(const sw_open_layer *layer);

/* Returns x, or for a point of the layer `inside`: the nearest that is just within the open sides.
 */
const double *sw_layer_source(const sw_open_layer *layer, const double x[3], double inside[3]);

/* Whether the frame's axes are the coordinates' own. */
bool sw_layer_is_aligned(const sw_open_layer *layer);

#endif
