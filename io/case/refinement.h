/* A case's `mesh.refine`. */
#ifndef SW_IO_CASE_REFINEMENT_H
#define SW_IO_CASE_REFINEMENT_H

#include "io/case/case.h"
#include "kernels/mesh/mesh.h"

/* Applies each formula in turn to a whole mesh, which it frees, also on failure. */
sw_mesh *sw_refine_as_asked(sw_mesh *mesh, const sw_case_mesh *asked, const sw_observer *observer,
                            sw_error *error);

#endif
