/* Closing a model's open settings. Both functions are collective. */
#ifndef SW_SOLVER_SETUP_ACCURACY_H
#define SW_SOLVER_SETUP_ACCURACY_H

#include "solver/problem/problem.h"

/* From the model's problem, which has no space yet. `raw_traces` is as in sw_setup_options. */
bool sw_choose_on(sw_model *model, const sw_problem *problem, bool raw_traces, sw_error *error);

/* For a box whose cells are open, from a small one. */
bool sw_choose_on_pilot(sw_model *model, bool raw_traces, const sw_comm *comm, sw_error *error);

#endif
