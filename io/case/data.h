/* A case's formulas as the data of a model. */
#ifndef SW_IO_CASE_DATA_H
#define SW_IO_CASE_DATA_H

#include "io/case/case.h"

/* The pool's, and the field must outlive it. Null if the case leaves the field out, or after a
 * failure. */
const sw_data *sw_case_data(const sw_case_field *field, int dimension, int components,
                            sw_pool *pool, sw_error *error);

#endif
