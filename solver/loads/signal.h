/* What multiplies a source's pattern in space at each time level. */
#ifndef SW_SIGNAL_H
#define SW_SIGNAL_H

#include "io/case/case.h"
#include "solver/stepping/stepper.h"

/* amplitude · w, or for a dipole -amplitude · w' with w zero before t = 0, at t = level · step.
 * Fails if it is not finite. Threads may call it at once. */
bool sw_source_signal(const sw_case_source *source, sw_scheme scheme, double step, int64_t level,
                      double *value, sw_error *error);

#endif
