/* The operator that a scheme steps with. Lax-Wendroff and local time steps are both leap-frog with
 * a polynomial in K = Δt²B. With R_l selecting the cells of level l and above, and K_L = K,
 *
 *     K_l = K_{l+1} - K_{l+1} R_{l+1} K_{l+1} / (12·3^l).
 *
 * Lax-Wendroff puts all cells one level up. For a load F = Δt²f, the filtered force is F - K(u +
 * y), where the shift y is a symmetric map of F - Ku and vanishes in level 0. */
#ifndef SW_SOLVER_STEPPING_FILTER_H
#define SW_SOLVER_STEPPING_FILTER_H

#include "kernels/operator/sweep.h"

typedef struct sw_filter sw_filter;

/* Each is called for one batch, from any thread. Only `finish` is required. */
typedef struct {
  sw_sink *load;   /* once, with -Ku: adds F to it */
  sw_sink *shift;  /* with each of the parts whose sum is y, which it must not change */
  sw_sink *finish; /* once, with the filtered force; it may change this batch of u */
  void *context;
  /* For Lax-Wendroff: once, with the force as K_1 filters it, which it may change. It returns what
   * the last stage is to act on in place of that force. `shift` then gets only K_1's parts. */
  const void *(*midway)(void *context, int32_t batch, void *force);
} sw_filter_sinks;

/* The tier of a cell, from which the filter reads the levels back. Neighbours' levels differ by at
 * most 1, so a level with all above it, and those with their neighbours, are tails of a vector. */
static inline uint8_t sw_filter_tier(int level, bool finer_neighbour) {
  return (uint8_t)(2 * level + finer_neighbour);
}

/* K_{l-1} is semidefinite if K_l is, and R_l K_l R_l stays below this. For level 0 it is the
 * limit of leap-frog. */
double sw_filter_limit(int level);

/* Collective. For R_l K_l R_l with l = `level`; at level 0 that is the whole scheme. All cells are
 * `common_depth`, 0 or 1, levels above those of their tiers. */
sw_filter *sw_filter_create(const sw_operator *op, int level, int common_depth, sw_error *error);
void sw_filter_free(sw_filter *filter);

/* As sw_sweep_also_fetch, for the first sweep. */
void sw_filter_also_fetch(sw_filter *filter, const sw_cell_data *data);

/* The number of levels above the filter's own, on any rank. With none, there is no shift. */
int sw_filter_depth(const sw_filter *filter);

/* Collective. `upcoming` is as in sw_sweep_run. */
void sw_filter_run(sw_filter *filter, double step, void *input, const void *upcoming,
                   const sw_filter_sinks *sinks);

/* Collective. For Lax-Wendroff: passes -K_1·input to the sink. */
void sw_filter_run_inner(sw_filter *filter, double step, void *input, sw_sink *sink, void *context);

/* In `finish`: the force that `midway` left. */
const void *sw_filter_midway(const sw_filter *filter, int32_t batch);

/* Collective. Passes -K·input to the sink, without the polynomial. */
void sw_filter_run_plain(sw_filter *filter, double step, void *input, sw_sink *sink, void *context);

#endif
