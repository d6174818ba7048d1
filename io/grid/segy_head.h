/* What a file's first bytes say if they are SEG-Y's. It needs no libsegyio. */
#ifndef SW_IO_GRID_SEGY_HEAD_H
#define SW_IO_GRID_SEGY_HEAD_H

#include "io/grid/file.h"

/* The sample format that a SEG-Y file's binary header names, or 0 if it names none. */
int sw_segy_sample_code(const sw_grid_file *file, bool *big_endian);

/* By its name, or because whole traces of the length that it states fill it. */
bool sw_is_segy(const sw_grid_file *file);

#endif
