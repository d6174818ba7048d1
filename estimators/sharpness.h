/* How much the estimates give away: Geevers and van der Vegt (2017), section 7.2. */
#ifndef SW_ESTIMATORS_SHARPNESS_H
#define SW_ESTIMATORS_SHARPNESS_H

#include "kernels/space/penalty.h"

typedef struct {
  double c_min;                           /* the least multiple of η that keeps B semidefinite */
  double eigenvalue_at_c_min, eigenvalue; /* B's largest, with that multiple and with η itself */
  double bound;                           /* the proven bound on the latter */
  bool patchwise;                         /* as in sw_bound */
} sw_sharpness;

/* On one rank. With `copies` above 1 the mesh is a periodic unit cell (bloch.h). Meshes too large
 * to factor are searched by Lanczos iteration, which may find c_min a little too small. */
bool sw_sharpness_find(const sw_space *space, const sw_penalty *penalty, int copies,
                       const sw_observer *observer, sw_sharpness *sharpness, sw_error *error);

#endif
