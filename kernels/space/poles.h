/* A mass that depends on the frequency: the poles of a dispersive medium, and the mechanisms of a
 * scalar cell's Q. A cell has `pole_sets` sets of them. Each is a circuit that is the same all over
 * the cell, and adds its current to u'' with a weight that may vary. */
#ifndef SW_KERNELS_SPACE_POLES_H
#define SW_KERNELS_SPACE_POLES_H

#include "kernels/space/space.h"

/* The number of the medium's poles up to the last that has weight in the cell. */
int sw_count_poles(const sw_space *space, sw_index cell, sw_error *error);

/* The most branches in a set. */
int sw_branches_a_set(const sw_space *space);

/* Fills in weights[] at the points of the rule with sw_mass_points. */
bool sw_cell_poles(const sw_space *space, sw_index cell, int set, sw_circuit *circuit,
                   double *weights, sw_error *error);

#endif
