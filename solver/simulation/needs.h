/* What a model asks of the operator and of the stepper. */
#ifndef SW_SOLVER_SIMULATION_NEEDS_H
#define SW_SOLVER_SIMULATION_NEEDS_H

#include "kernels/operator/operator.h"
#include "solver/problem/plan.h"
#include "solver/stepping/options.h"

/* Collective. */
sw_operator *sw_plan_operator(const sw_problem *problem, const sw_plan *plan, sw_error *error);

/* All but what depends on the step, the loads and the receivers. */
sw_stepper_options sw_model_options(const sw_problem *problem);

#endif
