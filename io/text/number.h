/* Decimal numbers to and from text, whatever the locale. */
#ifndef SW_IO_TEXT_NUMBER_H
#define SW_IO_TEXT_NUMBER_H

#include "kernels/support/error.h"

#include <stddef.h>

/* Reads the unsigned number at the start of the text, such as 12, .5, 1e-3 or Fortran's 1.5d3.
 * Returns its length, or 0 if there is none. */
size_t sw_number_scan(const char *text, double *value);

/* Whether the whole text is one finite number, with or without a sign. */
bool sw_number_parse(const char *text, double *value);

/* Short, but reads back as the same number. */
sw_short_text sw_number_text(double value);

#endif
