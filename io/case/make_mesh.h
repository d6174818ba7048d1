/* The mesh that a case asks for. */
#ifndef SW_IO_CASE_MAKE_MESH_H
#define SW_IO_CASE_MAKE_MESH_H

#include "io/case/case.h"

/* sw_model.make_mesh for a case: rank 0 reads or makes the mesh, scales it, joins its periodic
 * sides and refines it, and then deals it out. */
sw_mesh *sw_case_make_mesh(const void *context, const sw_comm *comm, const sw_observer *observer,
                           sw_error *error);

sw_mesh_outline sw_case_outline_mesh(const sw_case *spec);

#endif
