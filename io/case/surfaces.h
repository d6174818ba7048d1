/* A box that follows a case's top and horizons. */
#ifndef SW_IO_CASE_SURFACES_H
#define SW_IO_CASE_SURFACES_H

#include "io/case/case.h"
#include "kernels/mesh/box.h"

/* The box has been scaled, as the surfaces count after mesh.scale. */
sw_draft *sw_case_layered_draft(const sw_case_mesh *asked, const sw_box *box,
                                const sw_observer *observer, sw_error *error);

#endif
