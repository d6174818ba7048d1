/* The sw_medium of a case on a mesh: each label's material, and the sponge. */
#ifndef SW_IO_CASE_MEDIUM_H
#define SW_IO_CASE_MEDIUM_H

#include "io/case/sponge.h"
#include "kernels/support/pool.h"

/* materials[label_count] are indices in spec->materials, or SW_NONE. The array must outlive the
 * medium, whose context is the pool's. */
bool sw_case_medium(const sw_case *spec, const sw_mesh *mesh, int components, const int *materials,
                    const sw_sponge *sponge, sw_pool *pool, sw_medium *medium, sw_error *error);

#endif
