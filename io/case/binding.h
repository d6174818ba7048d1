/* A case applied to its mesh. */
#ifndef SW_IO_CASE_BINDING_H
#define SW_IO_CASE_BINDING_H

#include "io/case/case.h"

/* sw_model.bind for a case. It checks every length and coordinate in the case against the mesh's
 * dimension, and reads the parts of its grids that this rank's cells need. The case and the mesh
 * must outlive the binding. */
bool sw_case_bind(const void *context, const sw_mesh *mesh, const sw_observer *observer,
                  sw_pool *pool, sw_binding *binding, sw_error *error);

#endif
