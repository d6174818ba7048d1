/* A summary and tables, as a sipwave_result. */
#ifndef SW_SOLVER_API_RESULT_H
#define SW_SOLVER_API_RESULT_H

#include "solver/run/results.h"
#include "solver/sipwave.h"

#include <jansson.h>

/* Takes over the tables, also on failure. */
sipwave_result *sw_result_create(const json_t *summary, sw_results *tables, sw_error *error);

#endif
