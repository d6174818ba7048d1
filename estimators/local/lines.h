/* κ** of a cell that has lines, point by point.
 *
 * Along a line of the p + 1 Gauss points, the gradient g is a polynomial of degree p. So for any
 * semidefinite P₀ and P₁,
 *     g(0)·P₀g(0) + g(1)·P₁g(1) ≤ (p + 1)(p + 2) Σ w_q g_q·((1 - x_q)P₀ + x_q P₁)g_q.
 * With the sides' integrands as the P, κ** is bounded once the sum of these over the axes is below
 * κC at each point. For solids that is 1.2 to 1.6 times the truth. */
#ifndef SW_ESTIMATORS_LOCAL_LINES_H
#define SW_ESTIMATORS_LOCAL_LINES_H

#include "estimators/local/hexahedron.h"

typedef struct {
  double kappa;      /* within 20% of the truth, for a smooth material */
  double eigenvalue; /* in proportion to the cell's largest, with that κ */
} sw_corner_guess;

/* From the points next to its corners, where those modes lie. */
bool sw_guess_by_corners(const sw_space *space, sw_index cell, sw_corner_guess *guess,
                         sw_error *error);

/* Gives a proven bound on κ** from `least` up, or 0 if there is none up to `most`. There is none
 * for a vector in a cell that is not affine, where C's kernel turns from point to point. */
bool sw_bound_by_lines(sw_workspace *work, sw_index cell, double least, double most, double *bound,
                       sw_error *error);

#endif
