/* The loads that bring an incident wave in. The mesh holds the whole field, and the layer only what
 * differs from the background, so across a face between them each cell must see its neighbour with
 * the background added or taken off. An absorbing face absorbs only that difference. */
#ifndef SW_SOLVER_LOADS_INFLOW_H
#define SW_SOLVER_LOADS_INFLOW_H

#include "solver/problem/plan.h"

typedef struct sw_inflow sw_inflow;

/* Not collective. The problem and the plan must outlive it. */
sw_inflow *sw_inflow_create(const sw_problem *problem, const sw_plan *plan, sw_error *error);
void sw_inflow_free(sw_inflow *inflow);

bool sw_inflow_reaches(const sw_inflow *inflow, sw_index cell);

/* On the main thread, before the cells of that time. */
void sw_inflow_prepare(sw_inflow *inflow, double time);

/* Whether an owned cell then has a load. The second adds it, and threads may call it at once. */
bool sw_inflow_acts(const sw_inflow *inflow, sw_index cell);
void sw_inflow_add(const sw_inflow *inflow, sw_index cell, double *unknowns);

#endif
