/* The last stage of making a space. */
#ifndef SW_MASS_H
#define SW_MASS_H

#include "kernels/space/space.h"

/* Sets each cell's mass and mass_kind, and inverse_mass_roots. */
bool sw_space_factor_masses(sw_space *space, const sw_observer *observer, sw_error *error);

#endif
