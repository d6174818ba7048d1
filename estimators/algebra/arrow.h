/* A cheap upper bound on the largest eigenvalue of a matrix whose top modes lie in a few unknowns,
 * as those of a hexahedron lie along its edges.
 *
 * Among the other unknowns, the matrix is at most a diagonal one, by Gershgorin's theorem. With
 * that in its place they can be eliminated at no cost, which leaves a small matrix to certify. */
#ifndef SW_ESTIMATORS_ALGEBRA_ARROW_H
#define SW_ESTIMATORS_ALGEBRA_ARROW_H

#include "estimators/algebra/blocks.h"

/* For the semidefinite matrix that is the only one of `blocks`, of which it keeps up to `kept`
 * unknowns. `small` and `room` are its memory. The bound is rounded up to a grid of `bits` bits. It
 * is 0 if it would be of little use. */
bool sw_arrow_bound(const sw_blocks *blocks, int kept, int bits, sw_blocks *small, sw_buffer *room,
                    double *bound, sw_error *error);

#endif
