/* Lax-Wendroff with a term that resists. Its second stage must act on the whole acceleration: on an
 * absorbing face the force of K alone is a spike, which the face's own force cancels.
 *
 * So the term resists twice, midway and at the end, each time by solving with the same local matrix
 * T = I + G. With X = K/12, the step applies T⁻¹ - T⁻¹XT⁻¹ to the force. That is leap-frog with the
 * symmetric mass T(T - X)⁻¹T, less what the term takes of it. The mass is never formed, but its
 * product with the change is kept up as `momentum`. The energy is
 *
 *     ½ change⁺·momentum⁺ + ½ u⁺·Ku,
 *
 * and what the term stores. docs/time-stepping.md proves that it is positive. */
#ifndef SW_SOLVER_STEPPING_MOMENTUM_H
#define SW_SOLVER_STEPPING_MOMENTUM_H

#include "solver/stepping/leap_data.h"

/* The filter's `midway`, for a leap as its context. */
const void *sw_momentum_midway(void *context, int32_t batch, void *force);

/* Collective. Before the first step, if there is a momentum: sets it, and changes `change` in the
 * fourth order so that the two agree exactly. */
void sw_momentum_begin(sw_leap *leap);

#endif
