/* A face's form as a difference of squares.
 *
 * Let P be the penalty matrix that both sides bring, t a side's outward traction times the
 * transpose of its weight in the flux, and v = u - P⁻¹t.
 * The form is (u₀ - u₁)·P(v₀ - v₁). So for any s > 0, with
 *     a = P^½ (s·v + u/s) / 2   and   b = P^½ (s·v - u/s) / 2,
 * it equals |a₀ - a₁|² - |b₀ - b₁|², which is at most (1 + θ)|a₀|² + (1 + 1/θ)|a₁|² for any
 * θ > 0: a sum over its cells. The mean flux takes θ = 1.
 * On a Dirichlet face v = u - 2P⁻¹t, and the form is |a₀|² - |b₀|². */
#ifndef SW_ESTIMATORS_LOCAL_FACE_H
#define SW_ESTIMATORS_LOCAL_FACE_H

#include "estimators/local/rows.h"
#include "kernels/space/penalty.h"

/* matrix += weight·(what bounds a penalised face's form on this side). If the cell's stiffness is
 * still gathered, so is this. */
bool sw_add_face_bound(sw_workspace *work, const sw_penalty *penalty, sw_index face, int side,
                       double weight, sw_view matrix, sw_error *error);

/* Adds a penalised face's form to the workspace's blocks, with side k's unknowns in the block row
 * members[k] and scaled by scales[k]. */
bool sw_add_face_form(sw_workspace *work, const sw_penalty *penalty, sw_index face,
                      const int32_t members[2], const double scales[2], sw_error *error);

#endif
