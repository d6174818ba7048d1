/* A cell's projected material: the parts of a mixture at its nodes, and polynomials between them.
 * project.h makes it. */
#ifndef SW_KERNELS_SPACE_PROJECTION_H
#define SW_KERNELS_SPACE_PROJECTION_H

#include "kernels/element/nodes.h"
#include "kernels/physics/mixture.h"
#include "kernels/space/space.h"

typedef struct sw_projection {
  sw_mixture mixture;
  sw_shape shape;
  int points;     /* nodes a direction */
  double limited; /* the share of the cell whose material was changed to save the time step */
  double parts[]; /* [node][sw_mixture_part_count] */
} sw_projection;

/* Null if the cell reads its material at points. */
static inline const sw_projection *sw_cell_projection(const sw_space *space, sw_index cell) {
  return space->projections ? space->projections[cell] : NULL;
}

/* At any reference point of the cell. The material is always valid. */
void sw_projection_parts(const sw_projection *projection, const double reference[3], double *parts);
void sw_projection_at(const sw_projection *projection, const double reference[3],
                      sw_material *material);

/* Of a matrix mixture: the share, 1 or less, of the way from the parts `from` to those of `to` over
 * which C stays within this factor of where it starts, for every gradient. */
double sw_matrix_reach(const sw_mixture *mixture, const double *from, const double *to,
                       double factor);

#endif
