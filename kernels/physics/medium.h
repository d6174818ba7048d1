/* Where materials come from: a case file, or a caller's own functions. */
#ifndef SW_KERNELS_PHYSICS_MEDIUM_H
#define SW_KERNELS_PHYSICS_MEDIUM_H

#include "kernels/physics/physics.h"
#include "kernels/physics/relaxation.h"
#include "kernels/physics/wall.h"

/* Threads call its functions at once, each with `context` and the label of a cell. In the layer
 * beyond open sides, they answer for sw_layer_source. */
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
  /* Unless null: 1/Q of P and of S waves, or twice the same. It is 0 where there is no loss. */
  bool (*losses)(void *context, int32_t label, const double x[3], double losses[2],
                 sw_error *error);
  sw_attenuation_choice attenuation;
  /* Unless null: fills in the label's poles, which are as many at each point, and their number. */
  bool (*poles)(void *context, int32_t label, const double x[3], sw_pole poles[SW_MAX_POLES],
                int *count, sw_error *error);
  /* Unless null, by the label of a face: the wall that an absorbing face is, or null. */
  const sw_wall *const *walls;
  /* Unless null, which cells of an elastic medium are fluids, and have a potential. */
  const struct sw_phases *phases;
} sw_medium;

#endif
