/* The quantities that a simulation can draw: now, or at one of the model's frequencies. */
#ifndef SW_SOLVER_SIMULATION_VIEWS_H
#define SW_SOLVER_SIMULATION_VIEWS_H

#include "kernels/space/derived.h"
#include "solver/stepping/motion.h"

enum { SW_NOW = -1 };

typedef struct {
  sw_derived derived;
  const sw_motion *motion;
  int number; /* of a frequency, or SW_NOW */
  double frequency;
  bool imaginary;
} sw_field_view;

/* The forms of u at the present step. */
sw_form_source sw_present_forms(const sw_motion *motion);

/* Of a view whose forms are still to be set. The view must stay where it is. */
sw_field_source sw_field_view_source(sw_field_view *view);

/* A bit for each sw_time_form that the quantities need in cells of either kind. */
unsigned sw_forms_to_draw(const sw_space *space, unsigned quantities);

#endif
