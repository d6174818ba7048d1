/* A scalar field's flux C∇u at a point, as weights on the unknowns of its cell and of the
 * neighbours.
 *
 * A cell's own gradient is an order less accurate than u, and worst at its sides. The numerical
 * flux there is far better. So on lines, quadrilaterals and hexahedra, the flux along each axis is
 * the polynomial of degree p + 1 that has the numerical flux at both ends, and the moments that the
 * weak form gives it. Other shapes give their own gradient. */
#ifndef SW_KERNELS_SPACE_RECOVERY_H
#define SW_KERNELS_SPACE_RECOVERY_H

#include "kernels/space/penalty.h"

/* Gets weights[axis][the cell's basis size]. A cell may come more than once. */
typedef bool sw_take_weights(void *context, sw_index cell, const double *weights, sw_error *error);

/* The cell may be a ghost. Only the weights of owned cells are taken. */
bool sw_recover_flux(const sw_space *space, const sw_penalty *penalty, sw_index cell,
                     const double reference[3], sw_take_weights *take, void *context,
                     sw_error *error);

/* The weights of the cell's own gradient. */
void sw_flux_weights_at(const sw_space *space, sw_index cell, const double reference[3],
                        double *weights);

#endif
