/* The case of a sipwave_input. */
#ifndef SW_SOLVER_API_INPUT_H
#define SW_SOLVER_API_INPUT_H

#include "io/case/case.h"
#include "solver/sipwave.h"

sw_case *sw_input_case(const sipwave_input *input, sw_error *error);

#endif
