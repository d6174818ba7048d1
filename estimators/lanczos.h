/* Lanczos iteration on a symmetric map of the operator's vectors. It keeps three vectors, and
 * starts from Gaussian numbers seeded by global cell number. All functions are collective. */
#ifndef SW_ESTIMATORS_LANCZOS_H
#define SW_ESTIMATORS_LANCZOS_H

#include "kernels/operator/operator.h"

typedef struct {
  const sw_operator *op; /* gives the layout and the precision */
  int first_tier;        /* the map works on the batches of this tier and above */
  /* output = map(input) on those batches. It may change the input's ghosts, and nothing else of
   * it. Scale the map so that its eigenvalues are not far from 1. */
  void (*apply)(void *context, void *input, void *output);
  void *context;
  uint64_t seed; /* different seeds give independent starts */
} sw_symmetric_map;

typedef struct sw_lanczos sw_lanczos;

/* Ritz values, which lie within the spectrum and move outwards with each step. */
typedef struct {
  double smallest, largest;
  double smallest_residual, largest_residual; /* an eigenvalue lies this near to each */
} sw_ritz;

sw_lanczos *sw_lanczos_create(const sw_symmetric_map *map, sw_error *error);
void sw_lanczos_free(sw_lanczos *lanczos);

/* Takes `steps` further steps, or fewer if nothing is left to find. */
bool sw_lanczos_advance(sw_lanczos *lanczos, int steps, sw_ritz *ritz, sw_error *error);

/* After this many steps from the start, each Ritz value is within `share` times the spectrum's
 * width of its end of the spectrum, but for a probability of 1e-12. */
int sw_lanczos_steps(int64_t unknowns, double share);

#endif
