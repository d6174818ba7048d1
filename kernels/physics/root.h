/* Square roots of the small semidefinite matrices that materials give, such as C and n·C·n. See
 * Geevers and van der Vegt (2017), Lemmas A.1 and A.2. */
#ifndef SW_KERNELS_PHYSICS_ROOT_H
#define SW_KERNELS_PHYSICS_ROOT_H

#include "kernels/physics/sizes.h"

/* A pivoted Cholesky factor R, with RᵀR = the matrix - what was cut. */
typedef struct {
  int rank;
  int pivots[SW_MAX_GRADIENT];                   /* [rank] */
  double rows[SW_MAX_GRADIENT][SW_MAX_GRADIENT]; /* [rank][size] */
} sw_root;

/* Stops at pivots that are at most `cut` times the first, and leaves the rest in `matrix`. */
void sw_root_init(sw_root *root, int size, double *matrix, double cut);

#endif
