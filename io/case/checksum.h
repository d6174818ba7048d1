/* Telling whether a file that a case names has changed. */
#ifndef SW_CHECKSUM_H
#define SW_CHECKSUM_H

#include "kernels/support/error.h"

#include <stdint.h>

/* That of a .geo script also covers the files that it reads by a literal name, and its .opt. */
bool sw_file_checksum(const char *path, uint64_t *sum, sw_error *error);

#endif
