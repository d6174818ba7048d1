/* One step, and the energy that it leaves. */
#ifndef SW_SOLVER_STEPPING_LEAP_H
#define SW_SOLVER_STEPPING_LEAP_H

#include "solver/stepping/leap_data.h"

/* Collective. Clear it after a failure too. */
bool sw_leap_init(sw_leap *leap, const sw_operator *op, const sw_stepper_options *options,
                  sw_error *error);
void sw_leap_clear(sw_leap *leap);

/* Collective. Takes the step from motion.step_index, for which the terms have been supplied. Its
 * energy is the discrete form of that in Geevers and van der Vegt (2017), section 4.3. */
bool sw_leap_take(sw_leap *leap, sw_error *error);

#endif
