/* Station files: coordinates in each row, with or without a name. */
#ifndef SW_IO_CASE_STATIONS_H
#define SW_IO_CASE_STATIONS_H

#include "io/case/case.h"
#include "kernels/support/pool.h"

/* Release the array with free(); its texts are the pool's. */
sw_case_receiver *sw_stations_load(const char *path, sw_pool *pool, int *count, sw_error *error);

#endif
