#include "solver/stepping/limits.h"

#include "estimators/bound.h"
#include "kernels/space/attenuation.h"

double sw_scheme_limit(const sw_scheme *scheme, sw_precision precision, double eigenvalue) {
  /* Rounding the operator moves its eigenvalues by a few times 6e-8 of the largest. */
  double margin = precision == SW_SINGLE ? 1 - 1e-5 : 1;
  return margin * sw_leapfrog_limit(eigenvalue / (scheme->limit / sw_leapfrog.limit));
}

double sw_energy_tolerance(sw_precision precision) {
  return precision == SW_SINGLE ? 1e-3 : 1e-9;
}

double sw_relaxing_headroom(const sw_space *space, const sw_scheme *scheme, double step) {
  const sw_attenuation *all = space->attenuation;
  if (!all || all->solid_count == 0)
    return 1;
  double share =
      sw_instant_share(&all->solids, step) * (all->common_share > 0 ? all->common_share : 1);
  return 1 + (scheme->depth > 0 ? 4 : 1) * share / (1 - share);
}
