/* The blocks and groups of a sipwave_elements as a draft. */
#ifndef SW_SOLVER_API_ELEMENTS_H
#define SW_SOLVER_API_ELEMENTS_H

#include "kernels/mesh/draft.h"
#include "solver/sipwave.h"

/* A cell's tag is its number through all blocks. */
sw_draft *sw_elements_draft(const sipwave_elements *given, sw_error *error);

#endif
