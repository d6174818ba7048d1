/* The classic penalty, from trace inequalities: on simplices that of Geevers and van der Vegt
 * (2017), Table 3. */
#ifndef SW_ESTIMATORS_CLASSIC_H
#define SW_ESTIMATORS_CLASSIC_H

#include "kernels/space/space.h"

/* p(p + d - 1) on triangles and tetrahedra, and d(p + 1)² on other shapes. */
double sw_classic_eta(const sw_space *space, sw_index cell);

/* [face_count]: 2/D inside the mesh and 1/D on its boundary, where D is the least diameter of the
 * balls inscribed in the face's cells. Release it with free(). */
double *sw_classic_nu(const sw_space *space, sw_error *error);

#endif
