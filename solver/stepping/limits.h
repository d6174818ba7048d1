/* What each scheme and precision allows. */
#ifndef SW_SOLVER_STEPPING_LIMITS_H
#define SW_SOLVER_STEPPING_LIMITS_H

#include "kernels/model/scheme.h"
#include "kernels/space/space.h"
#include "kernels/support/precision.h"

/* The scheme's largest stable step for a largest eigenvalue of B, less what covers the operator's
 * rounding in that precision. */
double sw_scheme_limit(const sw_scheme *scheme, sw_precision precision, double eigenvalue);

/* The largest balance error that round-off explains. */
double sw_energy_tolerance(sw_precision precision);

/* Where stiffness relaxes, a filtered step must leave room for this many times its operator. It is
 * 1 elsewhere. docs/method.md has the reason. */
double sw_relaxing_headroom(const sw_space *space, const sw_scheme *scheme, double step);

#endif
