/* The ends of B's spectrum, by Lanczos iteration on the matrix-free operator. All functions are
 * collective, want an operator in double precision, and take sw_bound.eigenvalue as `bound`. */
#ifndef SW_ESTIMATORS_SPECTRUM_H
#define SW_ESTIMATORS_SPECTRUM_H

#include "kernels/operator/operator.h"

/* The largest eigenvalue, to 1e-6 in the step: the true limit. */
bool sw_spectrum_largest(const sw_operator *op, double bound, const sw_observer *observer,
                         double *largest, sw_error *error);

/* A value that is at most `bound`, gives a step within 1% of the true limit, and is below the
 * largest eigenvalue with a probability of at most 1e-12. */
bool sw_spectrum_sharp(const sw_operator *op, double bound, const sw_observer *observer,
                       double *sharp, sw_error *error);

/* For penalties that are not proven. If `indefinite`, no step is stable, and some mode grows at
 * least as exp(t·√-smallest). If not, none was found, but a very slow one may remain. */
typedef struct {
  double smallest, largest;
  bool indefinite;
} sw_ends;

bool sw_spectrum_ends(const sw_operator *op, double bound, const sw_observer *observer,
                      sw_ends *ends, sw_error *error);

#endif
