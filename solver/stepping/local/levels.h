/* Levels for local time steps: a cell of level l is updated 2^l times a coarse step, and may have
 * an eigenvalue 3^l times as large as a cell of level 0. */
#ifndef SW_SOLVER_STEPPING_LOCAL_LEVELS_H
#define SW_SOLVER_STEPPING_LOCAL_LEVELS_H

#include <stdint.h>

enum { SW_MAX_LEVELS = 14 };

typedef struct {
  int count;   /* 1 if local steps would not pay; then `gain` is 1 and the rest is void */
  double step; /* the coarse one */
  double gain; /* the work of global steps over that of these, by a model */
  int64_t cells[SW_MAX_LEVELS]; /* in each level, of the whole mesh */
  uint8_t *levels;              /* [cell_count], for sw_cell_loads */
  uint8_t *tiers;               /* [cell_count], for sw_operator_options */
} sw_levels;

void sw_levels_free(sw_levels *levels);

#endif
