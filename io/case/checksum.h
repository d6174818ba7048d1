/* Telling whether a file or an array that a case names has changed. */
#ifndef SW_IO_CASE_CHECKSUM_H
#define SW_IO_CASE_CHECKSUM_H

#include "kernels/support/error.h"

#include <stddef.h>
#include <stdint.h>

/* That of a .geo script also covers the files that it reads by a literal name, and `with_options`
 * the NAME.opt that Gmsh runs after each script. */
bool sw_file_checksum(const char *path, bool with_options, uint64_t *sum, sw_error *error);

/* Goes on from an earlier sum, or from 0. */
uint64_t sw_bytes_checksum(uint64_t sum, const void *bytes, size_t size);

#endif
