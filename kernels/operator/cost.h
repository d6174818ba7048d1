/* The one model of what a cell costs in a step. The unit is the time for an unknown of a box cell.
 * It shares out the work among threads and ranks, chooses the levels of local steps, sets what the
 * estimates may cost, and picks the settings for an accuracy. */
#ifndef SW_KERNELS_OPERATOR_COST_H
#define SW_KERNELS_OPERATOR_COST_H

#include "kernels/simd/kernel.h"
#include "kernels/space/space.h"

/* Dense algebra does about so many floating-point operations in one unit. */
enum { SW_FLOPS_A_COST = 100 };

/* Of one unknown, in double precision. A `scalar` has one component and an isotropic C. */
double sw_unknown_cost(sw_shape shape, bool plain, bool scalar, int degree);

/* How many unknowns' worth of work a cell has: its own, and more for each seam. It is a whole
 * number, so that sums of it do not depend on the ranks. */
int64_t sw_cell_updates(const sw_space *space, sw_index cell);

/* Those, at the rate of the cell's kernel. */
double sw_cell_cost(const sw_space *space, sw_index cell);

/* Collective. Of all cells. */
double sw_step_cost(const sw_space *space);

/* The same for one component, from the geometry alone, before there are materials. */
double sw_shape_cost(const sw_mesh *mesh, sw_index cell, int degree);

/* For a batch of cells of this shape, or of seams. It counts the loading of coefficients too. */
double sw_kernel_cost(const sw_kernel *kernel, sw_shape shape);

/* How many times dearer a cell is whose stiffness relaxes, or that has poles. */
static inline double sw_response_cost(bool relaxes, int pole_sets) {
  return relaxes ? 2.3 : 1 + 0.7 * pole_sets;
}

#endif
