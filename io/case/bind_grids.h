/* A case's grids on one rank's part of a mesh. */
#ifndef SW_IO_CASE_BIND_GRIDS_H
#define SW_IO_CASE_BIND_GRIDS_H

#include "io/case/case.h"
#include "kernels/mesh/mesh.h"
#include "kernels/support/pool.h"

/* The case again, but with grids that are placed on the mesh and hold the values under this rank's
 * cells, ghosts included. It belongs to the pool, and shares all else with `spec`, which stays as
 * it is. materials[label_count] are indices in spec->materials, or SW_NONE. Not collective. */
const sw_case *sw_bind_grids(const sw_case *spec, const sw_mesh *mesh, const int *materials,
                             sw_pool *pool, const sw_observer *observer, sw_error *error);

#endif
