/* The constant κ of one cell: the least for which A* ≤ κ(A + δI), where A is the cell's stiffness
 * matrix, A* the paper's form on its boundary, and δ the size of A's rounding errors. */
#ifndef SW_ESTIMATORS_LOCAL_KAPPA_H
#define SW_ESTIMATORS_LOCAL_KAPPA_H

#include "estimators/local/rows.h"

/* κ** if `traction`, else κ*, to 1.2e-7 and from above. `face_nu` is that of sw_penalty.
 * Geevers and van der Vegt (2017), section 5. δ takes the place of the rank cut of their Lemma 5.3.
 */
bool sw_cell_kappa(sw_workspace *work, sw_index cell, bool traction, const double *face_nu,
                   double *kappa, sw_error *error);

/* Its two halves. The first leaves A and A* in the workspace, and the second spoils them. */
bool sw_assemble_pencil(sw_workspace *work, sw_index cell, bool traction, const double *face_nu,
                        sw_error *error);
bool sw_solve_pencil(sw_workspace *work, sw_index cell, double *kappa, sw_error *error);

/* Between the two: whether κ is at most this. One factorisation tells, at an eighth of the work. */
bool sw_pencil_below(sw_workspace *work, double kappa);

#endif
