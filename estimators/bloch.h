/* The Fourier analysis of Geevers and van der Vegt (2017), section 7.1. A periodic mesh is the unit
 * cell of N copies along each of its periods. B on all the copies falls apart into one small
 * Hermitian matrix for each wave number. */
#ifndef SW_ESTIMATORS_BLOCH_H
#define SW_ESTIMATORS_BLOCH_H

#include "estimators/algebra/blocks.h"
#include "kernels/space/penalty.h"

typedef struct sw_bloch sw_bloch;

/* On one rank. With one copy, any mesh will do, and the only matrix is B. */
sw_bloch *sw_bloch_create(const sw_space *space, const sw_penalty *penalty, int copies,
                          sw_error *error);
void sw_bloch_free(sw_bloch *bloch);

int sw_bloch_wave_count(const sw_bloch *bloch);

/* A real matrix with the eigenvalues of one wave number's, with η multiplied by `scale`. */
bool sw_bloch_matrix(const sw_bloch *bloch, int wave, double scale, sw_blocks *blocks,
                     sw_error *error);

/* Sizes, links and plans the matrix of `parts` copies of the mesh: 2 for complex numbers. */
bool sw_plan_mesh_blocks(const sw_space *space, int parts, sw_blocks *blocks, sw_error *error);

#endif
