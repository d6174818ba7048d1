/* The arrays of a snapshot, or of the field at one frequency. */
#ifndef SW_SOLVER_RUN_DRAWN_H
#define SW_SOLVER_RUN_DRAWN_H

#include "io/output/cells.h"
#include "solver/simulation/simulation.h"

typedef struct {
  int count;
  sw_named_field fields[2 * SW_QUANTITY_COUNT];
  sw_field_view views[2 * SW_QUANTITY_COUNT]; /* that they point to */
} sw_drawn;

/* For the number of a frequency, or SW_NOW. */
void sw_drawn_init(sw_drawn *drawn, const sw_simulation *simulation, int frequency);

#endif
