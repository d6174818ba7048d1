/* Between the rate u' and the changes from step to step, to the scheme's order. */
#ifndef SW_SOLVER_STEPPING_RATES_H
#define SW_SOLVER_STEPPING_RATES_H

#include "solver/stepping/leap_data.h"

/* Gives a batch's terms Δt·u', if the options ask for rates. */
void sw_show_rate(const sw_leap *leap, int32_t batch, const void *rate);

/* Collective. After a step of a scheme that has a `rate_error`: the same for all batches. */
void sw_show_corrected_rates(sw_leap *leap);

/* Collective. For the first step, whose `change` is Δt·u': gives the terms that rate, and turns it
 * into the mean change around t = 0. */
void sw_begin_rates(sw_leap *leap);

#endif
