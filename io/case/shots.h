/* A case's shots. It is set up with the sources and receivers of all of them, and is then made into
 * the case of one after another. */
#ifndef SW_IO_CASE_SHOTS_H
#define SW_IO_CASE_SHOTS_H

#include "io/case/case.h"
#include "kernels/model/row.h"

enum { SW_MAX_SHOTS = 9999 };

/* The model and the document become those of this shot alone. It cannot be bound again. */
bool sw_case_select_shot(sw_case *spec, int number, sw_error *error);

/* sw_receivers_check_names, for each shot or for a case without any. Before one is selected. */
bool sw_case_check_names(const sw_case *spec, const sw_row_layout *row, sw_error *error);

#endif
