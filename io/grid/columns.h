/* Which columns of a table hold a grid's coordinates, and which its values. */
#ifndef SW_IO_GRID_COLUMNS_H
#define SW_IO_GRID_COLUMNS_H

#include "io/grid/file.h"
#include "io/text/table.h"

/* Gives the file its rank and its axes' names. `columns` gets the column of each axis, and after
 * them that of the values. */
bool sw_grid_columns(sw_grid_file *file, const sw_table *table, int columns[4], sw_error *error);

#endif
