/* The largest eigenvalue of a matrix, from above and with a proof. */
#ifndef SW_ESTIMATORS_ALGEBRA_CERTIFY_H
#define SW_ESTIMATORS_ALGEBRA_CERTIFY_H

#include "estimators/algebra/blocks.h"

/* Numbers with a few significant bits form a grid, which is stretched by this share so that an
 * eigenvalue such as 12 does not fall right on it. */
#define SW_GRID_STRETCH 1e-9

/* The first point σ of the grid for which σI - matrix has a Cholesky factor; 0 for a zero matrix.
 * Thanks to the grid, matrices that differ by rounding get the same σ. */
bool sw_certify_largest(sw_blocks *blocks, int bits, double *largest, sw_error *error);

/* The next point of that grid above a positive value. */
double sw_round_up(double value, int bits);

#endif
