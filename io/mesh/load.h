/* From a case's `mesh:` section to the finished mesh. */
#ifndef SW_MESH_LOAD_H
#define SW_MESH_LOAD_H

#include "io/case/case.h"
#include "kernels/mesh/mesh.h"
#include "kernels/support/observer.h"

/* Collective. Rank 0 reads or makes the mesh, scales, joins and refines it, and warns. Each rank
 * then gets its part, balanced by the cost of the cells' shapes and degrees. */
sw_mesh *sw_mesh_load(const sw_case *spec, const sw_comm *comm, const sw_observer *observer,
                      sw_error *error);

#endif
