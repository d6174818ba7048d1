/* What can go wrong with the outputs that a model asks for beside u. */
#ifndef SW_SOLVER_CHECKS_WATCH_H
#define SW_SOLVER_CHECKS_WATCH_H

#include "solver/problem/plan.h"

/* Collective. Refuses what cannot be had, and warns of what would mislead. */
bool sw_check_watch(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
                    sw_error *error);

#endif
