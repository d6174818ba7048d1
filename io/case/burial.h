/* Sources and receivers whose place depends on the mesh: at a depth under its top, or in SPECFEM's
 * columns. */
#ifndef SW_IO_CASE_BURIAL_H
#define SW_IO_CASE_BURIAL_H

#include "io/case/case.h"

/* Collective. Sets where the model has them, anew for each mesh. */
bool sw_bury_points(const sw_case *spec, const sw_mesh *mesh, const sw_observer *observer,
                    sw_error *error);

#endif
