/* A cell's stiffness matrix, for the estimators. */
#ifndef SW_ESTIMATORS_LOCAL_STIFFNESS_H
#define SW_ESTIMATORS_LOCAL_STIFFNESS_H

#include "estimators/local/rows.h"

/* matrix += ∫ ∇u : C : ∇w over the cell. */
bool sw_add_stiffness(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                      sw_error *error);

/* The same, but it may leave it gathered. */
bool sw_start_stiffness(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                        sw_error *error);

#endif
