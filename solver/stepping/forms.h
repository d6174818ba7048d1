/* The forms in time of the unknown at the present step, as sums of a motion's fields. The options
 * must have asked for them.
 *
 * Leap-frog takes centred differences and the trapezoidal rule, which keep its balance of energy.
 * A scheme of higher order corrects them, to third order at least. */
#ifndef SW_SOLVER_STEPPING_FORMS_H
#define SW_SOLVER_STEPPING_FORMS_H

#include "solver/stepping/motion.h"

static inline int sw_kept_pushes(const sw_stepper_options *options) {
  return options->scheme->order > 2 ? 3 : 1;
}

/* Threads may call these two at once. The first gives true values. */
void sw_form_in_cell(const sw_motion *motion, sw_time_form form, sw_index cell, double *unknowns);
void sw_spectrum_in_cell(const sw_motion *motion, int number, bool imaginary, sw_index cell,
                         double *unknowns);

/* Collective. ½u·u + ½W·BW, where W is the integral of u. It takes a sweep, and a vector. */
bool sw_integral_energy(const sw_motion *motion, double *energy, sw_error *error);

#endif
