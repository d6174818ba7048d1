/* Projects materials onto the cells that cannot take them point by point: where data are rough, a
 * formula jumps, or a contrast would ruin the time step. docs/materials.md has the method.
 *
 * A cell's result depends on nothing but the cell and the medium, so a ghost's equals its owner's.
 */
#ifndef SW_KERNELS_SPACE_PROJECT_H
#define SW_KERNELS_SPACE_PROJECT_H

#include "kernels/space/space.h"

/* Sets space->projections, and corrects the cells' flags. It needs basis_values for degree + 1
 * points. */
bool sw_project_materials(sw_space *space, const sw_observer *observer, sw_error *error);

#endif
