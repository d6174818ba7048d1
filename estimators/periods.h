/* The translations that join a periodic mesh's sides. */
#ifndef SW_ESTIMATORS_PERIODS_H
#define SW_ESTIMATORS_PERIODS_H

#include "kernels/mesh/mesh.h"

/* Finds independent periods, and returns their number; 0 after a failure. Fills shifts[face_count]
 * with how many of each period lie between the copies of the mesh on a face's two sides. */
int sw_mesh_periods(const sw_mesh *mesh, int (*shifts)[3], sw_error *error);

#endif
