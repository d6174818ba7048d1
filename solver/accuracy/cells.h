/* What a survey needs to know of each cell, from the mesh and the medium alone. */
#ifndef SW_SOLVER_ACCURACY_CELLS_H
#define SW_SOLVER_ACCURACY_CELLS_H

#include "solver/problem/problem.h"

typedef struct {
  double centre[3];
  double volume, width;
  double slowest, fastest; /* 0 where no wave travels */
  double impedance, damping;
  double rate;     /* see sw_step_class */
  double areas[3]; /* of its boundary faces, by sw_condition */
  bool plain;
} sw_cell_view;

/* Collective. [owned_count]; release it with free(). */
sw_cell_view *sw_view_cells(const sw_problem *problem, sw_error *error);

#endif
