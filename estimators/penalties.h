/* Each cell's penalty η: estimated, so that B is semidefinite, or set by hand. */
#ifndef SW_ESTIMATORS_PENALTIES_H
#define SW_ESTIMATORS_PENALTIES_H

#include "kernels/space/penalty.h"

typedef struct {
  sw_penalty_method method;
  double factor;
  const double *by_hand; /* [label_count] or null: η by cell label, NaN where it is estimated */
  sw_flux flux;
  sw_penalty_search search;
} sw_penalty_options;

typedef struct {
  sw_penalty penalty;
  double min, max; /* of η over the whole mesh */

  /* The least, over the whole mesh, of η over κ (κ* for `gradient`, else κ**). From 1 on, B
   * is semidefinite. Below, which takes hand-set or classic penalties or a factor under 1, only
   * sw_spectrum_ends can tell. */
  double margin;
  double margin_place[3]; /* the centre of that cell */
  double margin_eta;      /* the η that would do there */
} sw_penalties;

/* Collective; fills the ghosts too. That η ≥ κ will do is Theorem 5.6 for κ*, and 5.8 for κ**, of
 * Geevers and van der Vegt (2017). */
sw_penalties *sw_penalties_create(const sw_space *space, const sw_penalty_options *options,
                                  const sw_observer *observer, sw_error *error);
void sw_penalties_free(sw_penalties *penalties);

#endif
