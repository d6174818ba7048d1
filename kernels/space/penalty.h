/* How cells are joined: the penalty that each side of a face brings, and the flux. */
#ifndef SW_KERNELS_SPACE_PENALTY_H
#define SW_KERNELS_SPACE_PENALTY_H

#include "kernels/space/flux.h"

/* η = factor·κ, where κ is the paper's κ**, its κ*, or a trace inequality's constant. */
typedef enum { SW_PENALTY_TRACTION, SW_PENALTY_GRADIENT, SW_PENALTY_CLASSIC } sw_penalty_method;

/* How closely κ and the cells' eigenvalues are found where that is dear; see estimators/kappas.h.
 */
typedef enum { SW_FULL_SEARCH, SW_QUICK_SEARCH, SW_AUTO_SEARCH } sw_penalty_search;

typedef struct {
  double *eta;     /* [cell_count] */
  double *face_nu; /* [face_count], replacing area / volume in the classic penalty; else null */
  sw_flux flux;
  bool quick;           /* the search was */
  double *relaxing_eta; /* [cell_count], or null for `eta`: that of the stiffness that relaxes */
} sw_penalty;

/* η ν at a sample on a cell's side of a face, with the ν of Geevers and van der Vegt (2017),
 * section 4.3. */
static inline double sw_penalty_at(const sw_penalty *penalty, sw_index cell, sw_index face,
                                   const sw_sample *sample) {
  double nu = penalty->face_nu ? penalty->face_nu[face] : sample->area / sample->volume;
  return penalty->eta[cell] * nu;
}

#endif
