/* Which faces each surface of output.power has, and which way it counts. */
#ifndef SW_IO_CASE_BIND_POWER_H
#define SW_IO_CASE_BIND_POWER_H

#include "io/case/case.h"

/* Collective. Fills in binding->surfaces, from the pool. */
bool sw_bind_surfaces(const sw_case *spec, const sw_mesh *mesh, sw_pool *pool, sw_binding *binding,
                      sw_error *error);

#endif
