/* Detects instability, whatever the amplitude.
 *
 * An unstable run conserves its energy too, but its kinetic part outgrows the whole. That is only
 * a suspicion, since it also happens just below the limit and through round-off. The verdict needs
 * a witness: a vector whose Rayleigh quotient under the scheme's operator lies outside [0, 4]. */
#ifndef SW_SOLVER_STEPPING_MONITOR_H
#define SW_SOLVER_STEPPING_MONITOR_H

#include "solver/stepping/filter.h"
#include "solver/stepping/status.h"

/* Kinetic energies. Start it zeroed. */
typedef struct {
  double acquitted; /* the largest at which no witness was found */
  double supplied;  /* the most that initial data, their round-off and work can have brought */
} sw_monitor;

/* A state that the monitor may look at; it changes only the vectors' ghosts. */
typedef struct {
  const sw_operator *op;
  sw_filter *filter;
  double step;
  void *value, *change;
  double kinetic, total; /* between the last two values */
} sw_watched_state;

/* Collective. Fails with SW_UNSTABLE, and fills in status->instability, if a mode grows. */
bool sw_monitor_check(sw_monitor *monitor, const sw_watched_state *state, sw_stepper_status *status,
                      sw_error *error);

/* The sum of the squares of a cell's unknowns; infinite if one is NaN. */
double sw_cell_square(const sw_operator *op, const void *vector, sw_index cell);

#endif
