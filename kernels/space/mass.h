/* The cells' mass matrices, by the inverses of their Cholesky factors L. */
#ifndef SW_KERNELS_SPACE_MASS_H
#define SW_KERNELS_SPACE_MASS_H

#include "kernels/space/space.h"

/* Sets each cell's mass and mass_kind, and inverse_mass_roots. */
bool sw_space_factor_masses(sw_space *space, const sw_observer *observer, sw_error *error);

/* In place on `count` consecutive scalar fields of one cell: c = L⁻ᵀy, and L⁻¹b for integrals b
 * against the reference basis. */
void sw_cell_to_reference(const sw_space *space, sw_index cell, int count, double *values);
void sw_cell_from_integrals(const sw_space *space, sw_index cell, int count, double *values);

/* The unknowns of one scalar field that is 1 all over the cell. */
void sw_cell_constant(const sw_space *space, sw_index cell, double *unknowns);

#endif
