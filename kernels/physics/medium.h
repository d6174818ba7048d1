/* Where materials come from: a case file, or a caller's own functions. */
#ifndef SW_KERNELS_PHYSICS_MEDIUM_H
#define SW_KERNELS_PHYSICS_MEDIUM_H

#include "kernels/physics/physics.h"

/* Threads call its functions at once, each with `context` and the label of a cell. */
typedef struct {
  const sw_physics *physics; /* of the field that users see, and of the cells unless said below */
  int components;            /* of that field */
  void *context;

  /* Fills in a valid material, or fails with the place. It need not touch `matrix` unless the
   * material is anisotropic. */
  bool (*at)(void *context, int32_t label, const double x[3], sw_material *material,
             sw_error *error);

  /* False promises that `at` ignores x for this label. */
  bool (*varies)(void *context, int32_t label);

  /* Null has materials read at points. Otherwise they are projected where cells cannot follow them,
   * and a label's must be anisotropic everywhere or nowhere. It fills in the least distance between
   * the label's data along each coordinate, within a box: infinity if there are no data. */
  void (*spacing)(void *context, int32_t label, const double lower[3], const double upper[3],
                  double spacing[3]);

  /* Unless null, the physics of a label's cells, which sets their components. Cells of different
   * physics have no flux between them: each side is free, until a term of the stepper joins them.
   */
  const sw_physics *(*physics_of)(void *context, int32_t label);
} sw_medium;

#endif
