/* A file's indices against the case's `shape` and `axes`, as far as that needs no mesh. */
#ifndef SW_IO_GRID_INDICES_H
#define SW_IO_GRID_INDICES_H

#include "io/grid/file.h"

/* Fills the file's `indices`, and its `coordinates` if the case gives them. */
bool sw_grid_match_indices(sw_grid_file *file, sw_error *error);

/* As in "(depth: 240, x: 737)". */
typedef struct {
  char text[400];
} sw_index_list;
sw_index_list sw_list_indices(const sw_grid_file *file);

/* Fails unless each index has positions, from the file or from the case, and each range an index.
 */
bool sw_grid_check_ranges(const sw_grid_file *file, const int coordinates[3], sw_error *error);

/* The end of a message about a case and a file that disagree. */
#define SW_OVERRULE_ADVICE "or add `coordinates: case` if the file is to be overruled"

#endif
