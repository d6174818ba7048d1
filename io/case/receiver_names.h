/* The receivers' names, which become the names of columns. */
#ifndef SW_IO_CASE_RECEIVER_NAMES_H
#define SW_IO_CASE_RECEIVER_NAMES_H

#include "io/case/case.h"

/* Fails if two receivers share a name, or, with `rate_columns`, if one is called as the column
 * NAME.rate of another is. */
bool sw_receivers_check_names(const sw_case *spec, bool rate_columns, sw_error *error);

#endif
