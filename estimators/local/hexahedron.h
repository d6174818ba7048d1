/* The forms of a hexahedron of high degree, assembled line by line.
 *
 * A row of G, as in rows.h, is zero but on a few lines of nodes. So the rows' weights are only
 * gathered at first, and the matrix then takes one pass for each axis. */
#ifndef SW_ESTIMATORS_LOCAL_HEXAHEDRON_H
#define SW_ESTIMATORS_LOCAL_HEXAHEDRON_H

#include "estimators/local/rows.h"

/* Whether it is a tensor cell, each of whose sides is one face with its points at the ends of the
 * cell's lines of nodes. */
bool sw_cell_has_lines(const sw_space *space, sw_index cell);

/* Whether the cell's stiffness is to be gathered. If it has lines, so are its sides' forms. */
bool sw_cell_gathers(const sw_space *space, sw_index cell);

/* Gathers scale·GᵀG for `count` rows at a point of the cell's rule, or of that of a side with this
 * map. */
bool sw_gather_rows(sw_workspace *work, sw_index cell, const sw_side_map *map,
                    const double point[3], double scale, int count, sw_weights *weights,
                    sw_error *error);

/* Adds all that was gathered, if anything, to a matrix whose upper triangle is zero, and forgets
 * it. */
bool sw_add_gathered(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                     sw_error *error);

#endif
