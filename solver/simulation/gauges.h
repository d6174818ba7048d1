/* The quantities that receivers record beside u and its rate. */
#ifndef SW_SOLVER_SIMULATION_GAUGES_H
#define SW_SOLVER_SIMULATION_GAUGES_H

#include "kernels/model/row.h"
#include "kernels/space/derived.h"
#include "solver/problem/taps.h"

typedef struct {
  const sw_problem *problem;
  sw_row_layout row;
  sw_taps taps[SW_QUANTITY_COUNT + 1]; /* by part of the row */
} sw_gauges;

/* Collective. Clear them after a failure too. */
bool sw_gauges_init(sw_gauges *gauges, const sw_problem *problem, sw_error *error);
void sw_gauges_clear(sw_gauges *gauges);

/* Adds a bit for each form that they read, by owned cell. */
void sw_gauges_mark_forms(const sw_gauges *gauges, uint8_t *forms);

/* Collective. Fills in their parts of a row. */
void sw_gauges_read(const sw_gauges *gauges, const sw_form_source *forms, double *row);

#endif
