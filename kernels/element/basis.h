/* The scalar basis of each shape, orthonormal on a reference cell counted as having measure 1.
 *
 * Lines, quadrilaterals and hexahedra: Lagrange polynomials on the Gauss points, x fastest, each
 * over the root of its weight. Triangles and tetrahedra: Dubiner's polynomials by ascending total
 * degree, so that a lower degree's basis is a prefix. Prisms: triangle (fastest) times line.
 * Pyramids: Bergot's rational space, which keeps the full order on distorted cells. */
#ifndef SW_KERNELS_ELEMENT_BASIS_H
#define SW_KERNELS_ELEMENT_BASIS_H

#include "kernels/element/quadrature.h"

enum { SW_MAX_DEGREE = 8, SW_MAX_BASIS_SIZE = 729 };

int sw_basis_size(sw_shape shape, int degree);

/* Fills values[size] and gradients[size] at a reference point; either may be null. */
void sw_basis_at(sw_shape shape, int degree, const double point[3], double *values,
                 double (*gradients)[3]);

/* Adds to matrix[axis][modes of degree - 1][modes of degree] what differentiates on a simplex. The
 * rule needs at least `degree` points a direction. */
void sw_gradient_modes(sw_shape shape, int degree, const sw_rule *rule, double *matrix);

/* Dubiner's basis on a line, as the sides of triangles need it: Legendre's polynomials. */
void sw_legendre_at(int degree, double x, double *values);

#endif
