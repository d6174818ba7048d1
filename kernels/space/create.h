/* Making a space, and ending it. */
#ifndef SW_KERNELS_SPACE_CREATE_H
#define SW_KERNELS_SPACE_CREATE_H

#include "kernels/space/space.h"

/* Collective. `degrees` and `conditions` go by label. The mesh and the medium's context must
 * outlive the space. */
sw_space *sw_space_create(const sw_mesh *mesh, const sw_medium *medium, const int *degrees,
                          const sw_condition *conditions, const sw_observer *observer,
                          sw_error *error);
void sw_space_free(sw_space *space);

#endif
