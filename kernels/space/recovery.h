/* The gradient at a point, as weights on the unknowns of its cell and of the neighbours.
 *
 * A cell's own gradient is an order less accurate than u, and worst at its sides. The numerical
 * flux there is far better. So on lines, quadrilaterals and hexahedra, the slope along each axis is
 * the polynomial of degree p + 1 that gives the numerical flux at both ends, and has the moments
 * that the weak form gives it. Other shapes give their own gradient. */
#ifndef SW_KERNELS_SPACE_RECOVERY_H
#define SW_KERNELS_SPACE_RECOVERY_H

#include "kernels/space/penalty.h"

struct sw_data;

typedef struct {
  const sw_space *space;
  const sw_penalty *penalty;
  const struct sw_data *const *data; /* unless null, by label: those of boundary faces */
  bool split_at_rims;                /* beyond an open side, u lacks an incident wave */
  int rows;
  /* Gets weights[row][the cell's unknowns], for owned cells only. A cell may come more than once.
   */
  bool (*take)(void *context, sw_index cell, const double *weights, sw_error *error);
  void *context;
} sw_recovery;

/* Of matrix[rows][gradient] times the gradient. The cell may be a ghost. */
bool sw_recover_gradient(const sw_recovery *recovery, sw_index cell, const double reference[3],
                         const double *matrix, sw_error *error);

/* The weights of a scalar cell's own C∇u, as [axis][the cell's basis size]. */
void sw_flux_weights_at(const sw_space *space, sw_index cell, const double reference[3],
                        double *weights);

/* Those of its derivative along a coordinate. */
void sw_flux_slope_weights_at(const sw_space *space, sw_index cell, const double reference[3],
                              int axis, double *weights);

#endif
