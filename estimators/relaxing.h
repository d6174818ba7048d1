/* Penalties where stiffness relaxes. The operator of what relaxes must be semidefinite, and so must
 * the whole less that. Each has its own κ. If at most the share θ relaxes, and that part has the
 * penalty η', the whole needs (1 - θ)κ + θη', where κ is that of the relaxed stiffness. */
#ifndef SW_ESTIMATORS_RELAXING_H
#define SW_ESTIMATORS_RELAXING_H

#include "estimators/kappas.h"

/* Not if the same share relaxes everywhere, as all three then have one κ. */
bool sw_needs_two_penalties(const sw_space *space);

/* As sw_find_kappas, with what the whole needs. It leaves the other κ in penalty->relaxing_eta. */
bool sw_find_relaxing_kappas(const sw_space *space, bool traction, sw_penalty_search search,
                             sw_penalty *penalty, const sw_observer *observer, sw_error *error);

/* Collective, once penalty->eta is set. */
bool sw_set_relaxing_etas(const sw_space *space, sw_penalty *penalty, sw_error *error);

#endif
