/* How the sums by frequency sample a run. */
#ifndef SW_SOLVER_PROBLEM_SAMPLING_H
#define SW_SOLVER_PROBLEM_SAMPLING_H

#include "solver/problem/plan.h"

/* A frequency in radians a step. Where time dispersion is removed, it is that which stands for it.
 */
double sw_angle_of(const sw_plan *plan, double frequency);

/* Every so many steps will do for frequencies up to this, and for products of the fields. It is 1
 * unless whole pulses alone drive the run, and never depends on its length. */
int64_t sw_sampling_stride(const sw_problem *problem, const sw_plan *plan, double frequency);

/* The wavelet that all sources and any incident wave share; or null. */
const sw_wavelet *sw_common_wavelet(const sw_model *model);

/* ∫ w·exp(-2πift) dt over the run. */
double _Complex sw_wavelet_transform(const sw_wavelet *wavelet, const sw_plan *plan,
                                     double frequency);

#endif
