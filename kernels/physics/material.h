/* The coefficients of ρ u'' + σρ u' = ∇·(C : ∇u) + f at a point. */
#ifndef SW_MATERIAL_H
#define SW_MATERIAL_H

#include "kernels/support/error.h"

#include <stdint.h>

typedef enum { SW_ACOUSTIC, SW_ELASTIC, SW_MAXWELL, SW_GENERAL } sw_physics;

enum { SW_MAX_COMPONENTS = 6, SW_MAX_GRADIENT = 3 * SW_MAX_COMPONENTS };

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

/* Where materials come from: a case file, or a caller's own function. */
typedef struct {
  sw_physics physics;
  int components;
  /* Fills in a valid material for a cell label, or fails with the place. Threads call it at once.
   * It need not touch `matrix` unless the material is anisotropic. */
  bool (*at)(void *context, int32_t label, const double x[3], sw_material *material,
             sw_error *error);
  /* False promises that `at` ignores x for this label. */
  bool (*varies)(void *context, int32_t label);
  void *context;
  /* Null has materials read at points. Otherwise they are projected where cells cannot follow them,
   * and a label's must be anisotropic everywhere or nowhere. It fills in the least distance between
   * the label's data along each coordinate, within a box: infinity if there are no data. */
  void (*spacing)(void *context, int32_t label, const double lower[3], const double upper[3],
                  double spacing[3]);
} sw_medium;

/* C as a dm × dm matrix indexed i·m + a. */
void sw_material_matrix(const sw_material *material, int dimension, int components, double *matrix);

/* n·C·n, m × m. */
void sw_material_normal_matrix(const sw_material *material, int dimension, int components,
                               const double normal[3], double *matrix);

/* Whether C is symmetric and semidefinite, to round-off. */
bool sw_material_semidefinite(const sw_material *material, int dimension, int components);

#endif
