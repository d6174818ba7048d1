/* How much of a medium's structure lies inside cells, finer than they can follow. It is measured by
 * second differences along lines through the cells. */
#ifndef SW_SOLVER_ACCURACY_ROUGHNESS_H
#define SW_SOLVER_ACCURACY_ROUGHNESS_H

#include "solver/problem/problem.h"

/* A box of up to so many blocks along an axis is known to put jumps on its faces, or not. */
enum { SW_MOST_FITTED_BLOCKS = 1024 };

typedef struct {
  /* By reference axis: the mean square of the second difference in the logarithms of ρ and C,
   * between points a quarter of a wavelength apart. */
  double squares[3];
  bool varies[3];
  /* For a box whose cells are open: how much of that is in jumps that lie on the faces of so many
   * blocks. */
  double on_faces[3][SW_MOST_FITTED_BLOCKS + 1];
} sw_roughness;

/* Collective. The problem needs no space. */
bool sw_roughness_find(const sw_problem *problem, double wavelength, sw_roughness *roughness,
                       sw_error *error);

#endif
