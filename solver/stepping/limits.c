#include "solver/stepping/limits.h"

#include "estimators/bound.h"

double sw_scheme_limit(const sw_scheme *scheme, sw_precision precision, double eigenvalue) {
  /* Rounding the operator moves its eigenvalues by a few times 6e-8 of the largest. */
  double margin = precision == SW_SINGLE ? 1 - 1e-5 : 1;
  return margin * sw_leapfrog_limit(eigenvalue / (scheme->limit / sw_leapfrog.limit));
}

double sw_energy_tolerance(sw_precision precision) {
  return precision == SW_SINGLE ? 1e-3 : 1e-9;
}
