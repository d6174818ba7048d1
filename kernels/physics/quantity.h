/* The quantities that outputs show, and how each follows from a cell's own unknown: some form of it
 * in time, then its gradient or not, then a matrix. */
#ifndef SW_KERNELS_PHYSICS_QUANTITY_H
#define SW_KERNELS_PHYSICS_QUANTITY_H

#include "kernels/physics/physics.h"

/* SW_FIELD is the u that users see. */
typedef enum {
  SW_FIELD,
  SW_PRESSURE,
  SW_VELOCITY,
  SW_ACCELERATION,
  SW_STRAIN,
  SW_STRESS,
  SW_H,
  SW_QUANTITY_COUNT
} sw_quantity;

extern const char *const sw_quantity_names[SW_QUANTITY_COUNT];

/* The unknown's integral from t = 0, itself, its first two rates, and what a Q has relaxed of it.
 */
typedef enum {
  SW_FORM_INTEGRAL,
  SW_FORM_VALUE,
  SW_FORM_RATE,
  SW_FORM_SECOND_RATE,
  SW_FORM_RELAXED
} sw_time_form;

/* Where a quantity is wanted. A `fluid` has a potential; see space/phases.h. */
typedef struct {
  const sw_physics *physics;
  int dimension, components; /* of the field that users see */
  bool fluid;
} sw_setting;

typedef struct {
  sw_time_form form;
  int slopes;   /* 0 or 1; or 2 for the gradient of a fluid's displacement */
  bool relaxes; /* less the same of SW_FORM_RELAXED, with the stiffness that relaxes */
} sw_recipe;

bool sw_physics_has(const sw_physics *physics, sw_quantity quantity);
sw_recipe sw_recipe_of(sw_setting setting, sw_quantity quantity);

/* The form that times the traction of the form before it gives the flux of energy. */
sw_time_form sw_power_form(const sw_physics *physics);

/* A tensor has six, in ParaView's order: xx, yy, zz, xy, yz, xz. */
int sw_quantity_components(sw_setting setting, sw_quantity quantity);

static inline bool sw_quantity_is_tensor(sw_quantity quantity) {
  return quantity == SW_STRAIN || quantity == SW_STRESS;
}

/* The two axes of each of those six. */
extern const int sw_tensor_axes[6][2];

/* Fills in a matrix with a row for each of the quantity's components, and returns the number of its
 * columns: the unknown's components, or the gradient's as in sw_material. */
int sw_quantity_matrix(sw_setting setting, sw_quantity quantity, const sw_material *material,
                       double *matrix);

#endif
