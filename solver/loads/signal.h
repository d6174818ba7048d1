/* What multiplies a source's pattern in space at each step. */
#ifndef SW_SOLVER_LOADS_SIGNAL_H
#define SW_SOLVER_LOADS_SIGNAL_H

#include "kernels/model/model.h"

/* amplitude · w, or for a dipole -amplitude · w' with w zero before t = 0, at t = n · step.
 * Fails if it is not finite. Threads may call it at once. */
bool sw_source_signal(const sw_source *source, const sw_scheme *scheme, double step, int64_t n,
                      double *value, sw_error *error);

/* For a value that is not finite. */
bool sw_fail_signal(const sw_source *source, double value, double time, sw_error *error);

#endif
