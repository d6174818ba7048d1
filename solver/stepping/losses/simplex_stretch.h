/* The damping of a stretched layer's simplices. They have no line along the normal, so it goes by
 * the degree that a polynomial has along it. Like the other cells' it spares waves that graze the
 * side. */
#ifndef SW_SOLVER_STEPPING_LOSSES_SIMPLEX_STRETCH_H
#define SW_SOLVER_STEPPING_LOSSES_SIMPLEX_STRETCH_H

#include "kernels/space/space.h"

static inline bool sw_is_stretched_simplex(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  return mesh->layer.simplices && mesh->layer.kind == SW_STRETCHED_LAYER &&
         mesh->cells[cell].beyond;
}

/* Start it zeroed, use it for one cell after another, and release `numbers` with free(). */
typedef struct {
  int degree; /* of the reference derivatives that `numbers` begins with */
  double *numbers;
  int64_t capacity;
} sw_simplex_stretch;

/* Adds G = ΔtD/2 to the lower triangle of a matrix on the cell's basis. */
bool sw_add_simplex_stretch(sw_simplex_stretch *work, const sw_space *space, sw_index cell,
                            double step, double *matrix, sw_error *error);

#endif
