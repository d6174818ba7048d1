/* The receivers' names, which become the names of columns. */
#ifndef SW_IO_CASE_RECEIVER_NAMES_H
#define SW_IO_CASE_RECEIVER_NAMES_H

#include "kernels/model/row.h"

/* Fails if two receivers share a name; or, unless the row is null, a column's name. */
bool sw_receivers_check_names(const sw_receiver *receivers, int count, const sw_row_layout *row,
                              sw_error *error);

#endif
