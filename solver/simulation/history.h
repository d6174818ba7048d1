/* What the receivers read at recent steps, and the traces at any time that those cover. */
#ifndef SW_SOLVER_SIMULATION_HISTORY_H
#define SW_SOLVER_SIMULATION_HISTORY_H

#include "kernels/model/row.h"
#include "solver/simulation/simulation.h"
#include "solver/stepping/dispersion.h"

/* Start it with its plan and layout, and the rest zero. */
typedef struct {
  const sw_plan *plan;
  sw_row_layout row;
  int64_t first, count; /* steps */
  double *rows;
  int64_t capacity;
  sw_bessel_row bessel;
} sw_history;

void sw_history_clear(sw_history *history);

/* Room for so many rows, after the last. Null on failure. */
double *sw_history_extend(sw_history *history, int64_t count, sw_error *error);

/* The steps that the traces need at the time position·Δt. */
sw_window sw_history_window(const sw_history *history, double position);

/* Fills in a row for that time. */
bool sw_history_at(sw_history *history, double position, double *row, sw_error *error);

/* Drops what no later time needs. */
void sw_history_forget(sw_history *history, double position);

#endif
