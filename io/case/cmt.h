/* CMTSOLUTION files, as SPECFEM reads them on a Cartesian mesh. */
#ifndef SW_IO_CASE_CMT_H
#define SW_IO_CASE_CMT_H

#include "io/case/mechanism.h"

/* Sets `is_one` to whether the file is such, and returns null if not. Depths are kilometres under
 * the mesh's top if they are `buried`, and else z itself. Release the array with free(); its texts
 * are the pool's. */
sw_listed_source *sw_cmt_load(const char *path, bool buried, sw_pool *pool, bool *is_one,
                              int *count, sw_error *error);

#endif
