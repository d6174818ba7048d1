/* κ for every cell: solved for, or where that is dear, guessed and then proven.
 *
 * A quick search solves only the cell that looks like limiting the step, and scales the others'
 * guesses by it. A cell that is far enough from limiting the step takes the bound of local/lines.h.
 * The rest take one factorisation each. */
#ifndef SW_ESTIMATORS_KAPPAS_H
#define SW_ESTIMATORS_KAPPAS_H

#include "kernels/space/penalty.h"

/* A quick search's values are estimates. This many times them is a bound. */
#define SW_QUICK_SLACK 1.07

/* Collective. Fills penalty->eta[owned_count] with κ** if `traction`, and otherwise κ*. Sets
 * penalty->quick. */
bool sw_find_kappas(const sw_space *space, bool traction, sw_penalty_search search,
                    sw_penalty *penalty, const sw_observer *observer, sw_error *error);

/* Whether a quick search would treat this cell differently. */
bool sw_cell_is_dear(const sw_space *space, sw_index cell);

#endif
