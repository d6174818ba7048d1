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
  double work;     /* over that of a cell of the same physics without fluid, Q or poles */
  bool plain, relaxes;
  bool second_order; /* it has a potential, or branches: Lax-Wendroff cannot step it */
  bool metallic;     /* its permittivity is negative at some of the frequencies */
} sw_cell_view;

/* Collective. [owned_count]; release it with free(). What depends on the frequency is
 * taken around this angular one, unless that is 0. */
sw_cell_view *sw_view_cells(const sw_problem *problem, double omega, sw_error *error);

#endif
