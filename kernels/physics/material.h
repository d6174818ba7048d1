/* The coefficients of ρ u'' + σρ u' = ∇·(C : ∇u) + f at a point. */
#ifndef SW_KERNELS_PHYSICS_MATERIAL_H
#define SW_KERNELS_PHYSICS_MATERIAL_H

#include "kernels/physics/sizes.h"
#include "kernels/support/error.h"

#include <stdint.h>

/* With directions i, j and components a, b, an isotropic C is
 *     direct·δ_ij δ_ab + transposed·δ_ib δ_ja + trace·δ_ia δ_jb.
 * Acoustic: (1/density, 0, 0). Elastic: (μ, μ, λ). Maxwell: (1/μ, -1/μ, 0). The last two terms
 * need m = d. */
typedef struct {
  double rho, damping;
  double direct, transposed, trace;
  bool anisotropic; /* then `matrix` is C, and the three numbers above are unused */
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT]; /* dm × dm, packed, indexed i·m + a */
} sw_material;

/* C as a dm × dm matrix indexed i·m + a. */
void sw_material_matrix(const sw_material *material, int dimension, int components, double *matrix);

/* n·C·n, m × m. */
void sw_material_normal_matrix(const sw_material *material, int dimension, int components,
                               const double normal[3], double *matrix);

/* n·C, m × dm: it takes a gradient to the traction. */
void sw_material_traction_matrix(const sw_material *material, int dimension, int components,
                                 const double normal[3], double *matrix);

/* Whether C is symmetric and semidefinite, to round-off. */
bool sw_material_semidefinite(const sw_material *material, int dimension, int components);

/* Whether an elastic material has no shear stiffness at all. */
bool sw_material_is_fluid(const sw_material *material, int dimension);

/* Of an elastic material: the bulk modulus in this dimension, and the mean modulus of P waves along
 * the axes. */
void sw_elastic_moduli(const sw_material *material, int dimension, double *bulk, double *p_wave);

/* Multiplies the part of an elastic C that resists dilation, and the rest. Both are semidefinite.
 */
void sw_scale_elastic(sw_material *material, int dimension, double bulk, double shear);

#endif
