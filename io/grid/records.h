/* Fortran's sequential unformatted files, where each record stands between two markers of its
 * length. */
#ifndef SW_IO_GRID_RECORDS_H
#define SW_IO_GRID_RECORDS_H

#include "io/grid/binary.h"

/* Gives the layout the file's records, from the case's `record` on, and the markers' byte order.
 * `first_bytes` gets the length of the first of them. False, without a failure, unless the whole
 * file is made of records. */
bool sw_find_records(sw_grid_file *file, FILE *stream, sw_binary_layout *layout,
                     int64_t *first_bytes, sw_error *error);

#endif
