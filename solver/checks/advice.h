/* What a user should know of a case that is valid: likely mistakes, and ways to run it faster. */
#ifndef SW_SOLVER_CHECKS_ADVICE_H
#define SW_SOLVER_CHECKS_ADVICE_H

#include "solver/problem/plan.h"

#include <jansson.h>

/* Collective. Warns the observer, and appends text to the array `suggestions`. */
void sw_advise(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
               json_t *suggestions);

#endif
