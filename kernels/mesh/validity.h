/* Refusing cells that have no volume or that fold over. */
#ifndef SW_KERNELS_MESH_VALIDITY_H
#define SW_KERNELS_MESH_VALIDITY_H

#include "kernels/mesh/mesh.h"

/* Fails with the first such cell. Sets mirrored[cell_count], unless null, where det J < 0. */
bool sw_check_cells(const sw_mesh *mesh, bool *mirrored, sw_error *error);

#endif
