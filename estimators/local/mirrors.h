/* Boxes that are mirror images or rotations of each other, such as those on the six sides of a
 * regular mesh. Their own bounds are the same, so they can share one. */
#ifndef SW_ESTIMATORS_LOCAL_MIRRORS_H
#define SW_ESTIMATORS_LOCAL_MIRRORS_H

#include "estimators/local/congruence.h"

/* If the cell and its neighbours are rectangular and of uniform, isotropic material, adds all that
 * its bound depends on, whichever way it is turned, and returns true. */
bool sw_hash_box(sw_hash *hash, const sw_space *space, const sw_penalty *penalty, sw_index cell);

#endif
