/* The cheapest settings that a model leaves open, for the accuracy that it asks for. */
#ifndef SW_SOLVER_ACCURACY_CHOOSE_H
#define SW_SOLVER_ACCURACY_CHOOSE_H

#include "solver/accuracy/forecast.h"

/* Writes what was open into the model, and the longest step. The problem is the model's, with or
 * without a space, and the survey is the problem's. With `raw_traces`, time dispersion cannot be
 * removed. If nothing reaches the accuracy, it chooses what comes near. */
bool sw_choose_settings(sw_model *model, const sw_problem *problem, const sw_survey *survey,
                        bool raw_traces, sw_error *error);

#endif
