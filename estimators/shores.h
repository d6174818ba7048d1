/* What shores add to a bound. With ω = 2/Δt, a step is stable if B + ω(R + Rᵀ) is below ω².
 *
 * Let a and b bound B in a shore's two cells, and s and t be the squared norms of all their traces
 * on shores. Then (ω² - a)(ω² - b) ≥ ω²st at each shore will do. */
#ifndef SW_ESTIMATORS_SHORES_H
#define SW_ESTIMATORS_SHORES_H

#include "kernels/space/space.h"

/* Collective. Raises the cells' bounds to the ω² that each needs, but for the ghosts'. `whole` is a
 * bound on all of B, and is raised likewise. */
bool sw_bound_shores(const sw_space *space, double *cell_bounds, double *whole, sw_error *error);

#endif
