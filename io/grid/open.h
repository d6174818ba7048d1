/* Opening a grid file of any format. */
#ifndef SW_IO_GRID_OPEN_H
#define SW_IO_GRID_OPEN_H

#include "io/grid/file.h"

sw_grid_file *sw_grid_file_open(const sw_grid_source *source, sw_pool *pool, sw_error *error);

#endif
