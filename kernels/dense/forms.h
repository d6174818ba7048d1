/* The bilinear forms of a cell and of a face as plain matrices, in mass-orthonormal unknowns.
 * They define the method: the matrix-free operator and the estimators are tested against them.
 *
 * With u* the numerical flux of space/flux.h, each cell e contributes
 *     ∫_e ∇u : C : ∇w + ∫_∂e (u* - u)·t(w) + (w* - w)·t(u) + η ν (u* - u)·(n·C·n)·(w* - w),
 * where t(u) = n·C:∇u. That is a_e of Geevers and van der Vegt (2017), sections 4.3 and 5. Matrices
 * are stored by rows. */
#ifndef SW_KERNELS_DENSE_FORMS_H
#define SW_KERNELS_DENSE_FORMS_H

#include "kernels/space/penalty.h"

/* The integral over the cell: unknowns × unknowns. */
bool sw_dense_cell(const sw_space *space, sw_index cell, double *matrix, sw_error *error);

/* The unknowns of side 0 and then those of side 1, if there is one. */
int sw_face_unknowns(const sw_space *space, sw_index face);

/* What both sides contribute on a face: sw_face_unknowns squared. */
bool sw_dense_face(const sw_space *space, const sw_penalty *penalty, sw_index face, double *matrix,
                   sw_error *error);

/* What boundary data add to y'' in the face's cell. The data are the value on a Dirichlet face and
 * the traction on any other, at the points of sw_face_rule. Fills points[count] and the matrix
 * unknowns × (count·m), whose column point·m + component multiplies one datum. */
bool sw_dense_boundary_load(const sw_space *space, const sw_penalty *penalty, sw_index face,
                            double (*points)[3], double *matrix, sw_error *error);

#endif
