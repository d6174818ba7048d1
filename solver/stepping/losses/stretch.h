/* The damping of a stretched layer's cells, each of which is a face times a line.
 *
 * Along each direction in which it lies beyond the mesh, a cell has the damping of
 * space/layer_profile.h, times each component's own wave speed there. The directions add up, and in
 * the eigenvectors of all of them G = ΔtD/2 is diagonal. */
#ifndef SW_SOLVER_STEPPING_LOSSES_STRETCH_H
#define SW_SOLVER_STEPPING_LOSSES_STRETCH_H

#include "kernels/operator/lane_arrays.h"

typedef struct {
  int count; /* of directions; 0 for a batch that has none */
  int components, size;
  sw_lines lines[3];
  const void *vectors[3];
  const void *axes; /* takes components into the layer's frame; or null */
  const void *diagonal;
} sw_stretch;

/* The diagonal holds function(G, parameter). */
typedef double sw_stretch_function(double g, double parameter);

bool sw_stretch_init(sw_stretch *stretch, const sw_operator *op, int32_t batch, double step,
                     sw_stretch_function *function, double parameter, sw_lane_array *array,
                     sw_error *error);

/* out = that function of G, times x; out may be x. `work` has room for the batch. */
void sw_stretch_apply(const sw_stretch *stretch, const sw_batch_algebra *algebra, void *out,
                      const void *x, void *work);

#endif
