/* Telling whether a file that a case names has changed. */
#ifndef SW_IO_CASE_CHECKSUM_H
#define SW_IO_CASE_CHECKSUM_H

#include "kernels/support/error.h"

#include <stdint.h>

/* That of a .geo script also covers the files that it reads by a literal name, and `with_options`
 * the NAME.opt that Gmsh runs after each script. */
bool sw_file_checksum(const char *path, bool with_options, uint64_t *sum, sw_error *error);

#endif
