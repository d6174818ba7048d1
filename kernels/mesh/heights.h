/* The top of a mesh, along its last axis. */
#ifndef SW_KERNELS_MESH_HEIGHTS_H
#define SW_KERNELS_MESH_HEIGHTS_H

#include "kernels/mesh/mesh.h"

/* Collective, with the same points on all ranks. Sets each one's last coordinate to the greatest
 * that the inner cells have above or below it; or to minus infinity where there are none. */
bool sw_mesh_heights(const sw_mesh *mesh, int64_t count, double (*points)[3], sw_error *error);

#endif
