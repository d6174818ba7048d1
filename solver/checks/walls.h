/* Sources and receivers on Dirichlet faces, where the field is held and only its error is left. */
#ifndef SW_SOLVER_CHECKS_WALLS_H
#define SW_SOLVER_CHECKS_WALLS_H

#include "solver/problem/problem.h"

/* Collective. Warns of sources that radiate nothing there, and of receivers that read nothing. */
bool sw_warn_of_held_points(const sw_problem *problem, const sw_observer *observer,
                            sw_error *error);

#endif
