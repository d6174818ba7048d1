/* A proven upper bound on the largest eigenvalue of B, and with it on the time step. It takes in
 * what shores need; see shores.h. */
#ifndef SW_ESTIMATORS_BOUND_H
#define SW_ESTIMATORS_BOUND_H

#include "kernels/space/penalty.h"

#include <math.h>

typedef struct {
  double eigenvalue;
  /* True: this is the paper's vertex-patch value. False: that was too much work, and this is the
   * largest of cell_eigenvalues, which is also a proof. */
  bool patchwise;
  double best;     /* the lower of the two, so at most `eigenvalue` */
  double place[3]; /* what sets `best`: a vertex, or else a cell's centre */
  int64_t tag;     /* of a cell at that place */
  int32_t label;   /* of that cell */
  /* [cell_count]: each cell's own bound, from which comes its local step. B is at most the
   * diagonal matrix of these. */
  double *cell_eigenvalues;
} sw_bound;

/* Collective. It holds for any penalty that is not negative. This is Theorem 6.3 of Geevers and van
 * der Vegt (2017) on vertex patches, or else their Theorem 6.1 on cells. */
sw_bound *sw_bound_create(const sw_space *space, const sw_penalty *penalty,
                          const sw_observer *observer, sw_error *error);

/* The same, but it spends up to `allowance` floating-point operations on the patches. A negative
 * one stands for that of sw_bound_create, which grows with the mesh. */
sw_bound *sw_bound_within(const sw_space *space, const sw_penalty *penalty, double allowance,
                          const sw_observer *observer, sw_error *error);

/* A run that a bound is for. */
typedef struct {
  double steps;    /* if positive, its length */
  double duration; /* else this is, in the time that leap-frog would take the same steps for */
  double wanted;   /* if positive, an eigenvalue that its given step needs to be proven */
  bool thrifty;    /* not even a fraction of a second is spent for the patch value's own sake */
} sw_bound_use;

/* The same, but it spends on the patches only what they can save in that run. */
sw_bound *sw_bound_for(const sw_space *space, const sw_penalty *penalty, sw_bound_use use,
                       const sw_observer *observer, sw_error *error);

void sw_bound_free(sw_bound *bound);

/* Leap-frog is stable below this step, and Lax-Wendroff below √3 times it: Geevers and van der
 * Vegt (2017), section 6.1. */
static inline double sw_leapfrog_limit(double eigenvalue) {
  return 2 / sqrt(eigenvalue);
}

#endif
