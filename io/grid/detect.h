/* Telling a grid file's format from its contents. */
#ifndef SW_IO_GRID_DETECT_H
#define SW_IO_GRID_DETECT_H

#include "io/grid/file.h"

/* The file's head and status must be filled. Fails for formats that are known but not read. */
const sw_grid_format *sw_grid_detect(const sw_grid_file *file, FILE *stream, sw_error *error);

#endif
