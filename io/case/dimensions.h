/* What in a case depends on its mesh's dimension. */
#ifndef SW_IO_CASE_DIMENSIONS_H
#define SW_IO_CASE_DIMENSIONS_H

#include "io/case/case.h"

/* Fails on a point, vector or field of the wrong length, and warns of a formula in a coordinate
 * that the mesh lacks. */
bool sw_case_check_dimensions(const sw_case *spec, int dimension, int components,
                              const sw_observer *observer, sw_error *error);

#endif
