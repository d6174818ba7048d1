/* Boxes whose cells follow surfaces: a top, and horizons below it. Heights are along the last axis.
 */
#ifndef SW_KERNELS_MESH_HORIZONS_H
#define SW_KERNELS_MESH_HORIZONS_H

#include "kernels/mesh/box.h"

enum { SW_MAX_HORIZONS = 64 };

typedef struct {
  /* At the other coordinates of x. */
  bool (*height)(const void *context, const double x[3], double *height, sw_error *error);
  const void *context;
  const char *name; /* of the layer above it; null for the top */
  const char *place;
} sw_horizon;

/* horizons[0] is the top, and the others descend from it. The layers share the box's blocks by
 * their thickness. Each but the lowest is a region, and its bottom is the group NAME_bottom. Cells
 * are curved only near a surface that needs it; where they still miss it, there is a warning. */
sw_draft *sw_layered_draft(const sw_box *box, const sw_horizon *horizons, int count,
                           const sw_observer *observer, sw_error *error);

#endif
