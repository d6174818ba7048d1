/* What a cell's absorbing faces take from it in one step, beyond its friction.
 *
 * With the friction's H and the faces' ΔtD/2 = UUᵀ, Woodbury's identity makes the cell's whole loss
 * H + FFᵀ, where V = (I - H)U and F = V(I + UᵀV)^(-½). F has as few columns as the faces have
 * unknowns, and it falls apart into groups: by component, in axes that diagonalise the impedance,
 * and on tensor cells into the lines or planes that cross the faces. */
#ifndef SW_SOLVER_STEPPING_LOSSES_ABSORBER_H
#define SW_SOLVER_STEPPING_LOSSES_ABSORBER_H

#include "solver/stepping/losses/friction.h"

typedef struct {
  int length, rank;
  int *unknowns;   /* [length] */
  double *columns; /* [rank·length]: of F */
} sw_absorber_group;

typedef struct {
  bool turned;                                        /* the axes are not the components' own */
  double axes[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS]; /* m × m, an axis a row */
  int group_count;
  sw_absorber_group *groups;
} sw_absorber;

/* `friction` is that of the same cell and step. If that is not `solved`, F is U. A cell without
 * absorbing faces has no groups. Clear the absorber after a failure too. */
bool sw_absorber_init(sw_absorber *absorber, const sw_space *space, sw_index cell, double step,
                      const sw_friction *friction, sw_error *error);
void sw_absorber_clear(sw_absorber *absorber);

#endif
