/* What a cell's absorbing faces take from it in one step, beyond its friction.
 *
 * With the friction's H and the faces' ΔtD/2 = UUᵀ, Woodbury's identity makes the cell's whole loss
 * H + FFᵀ, where V = (I - H)U and F = V(I + UᵀV)^(-½). F has as few columns as the faces have
 * unknowns, and it falls apart into groups: by component, in axes that diagonalise the impedance,
 * and on tensor cells into the lines or planes that cross the faces. */
#ifndef SW_ABSORBER_H
#define SW_ABSORBER_H

#include "solver/stepping/friction.h"
#include "solver/stepping/pool.h"

typedef struct {
  int length, rank;
  const int *unknowns;   /* [length] */
  const double *columns; /* [rank·length]: of F */
} sw_absorber_group;

/* Its arrays belong to a pool. */
typedef struct {
  int components, size;
  const double *axes; /* [components²], an axis a row; null for the components themselves */
  int group_count;
  const sw_absorber_group *groups;
} sw_absorber;

/* The cell's sides that absorb, as bits. */
unsigned sw_absorbing_sides(const sw_space *space, sw_index cell);

/* `friction` is that of the same cell and step. Threads may call it at once. */
bool sw_absorber_init(sw_absorber *absorber, const sw_space *space, sw_index cell, double step,
                      const sw_friction *friction, sw_pool *pool, sw_error *error);

/* loss += FFᵀ·change on one cell's unknowns. `work` is twice as long. */
void sw_absorber_add(const sw_absorber *absorber, const double *change, double *loss, double *work);

#endif
