/* Filling ghosts with their owners' values. */
#ifndef SW_HALO_H
#define SW_HALO_H

#include "kernels/mesh/mesh.h"

/* Collective: fills the ghosts' entries of values[cell_count], each `size` bytes long. */
bool sw_halo_fill(const sw_mesh *mesh, void *values, size_t size, sw_error *error);

#endif
