/* What a material's damping σ takes from a cell in one step. */
#ifndef SW_SOLVER_STEPPING_LOSSES_FRICTION_H
#define SW_SOLVER_STEPPING_LOSSES_FRICTION_H

#include "solver/stepping/losses/simplex_stretch.h"

/* H = G(I + G)⁻¹ for G = σΔt/2, the same for every component. It is diagonal on tensor cells and
 * where σ is constant. Start it zeroed, and use it for one cell after another. */
typedef struct {
  enum { SW_FRICTION_NONE, SW_FRICTION_DIAGONAL, SW_FRICTION_FULL } kind;
  bool solved; /* else it is G itself */
  int size;
  double *entries; /* [size] or [size·size] */

  sw_simplex_stretch stretch;
  double *samples, *basis;
  const sw_rule *basis_rule; /* at whose points `basis` is tabulated */
  int basis_size;
  int64_t entry_capacity, sample_capacity, basis_capacity;
} sw_friction;

bool sw_friction_of(sw_friction *friction, const sw_space *space, sw_index cell, double step,
                    bool solved, sw_error *error);
void sw_friction_clear(sw_friction *friction);

static inline double sw_friction_entry(const sw_friction *friction, int row, int column) {
  if (friction->kind == SW_FRICTION_FULL)
    return friction->entries[row * friction->size + column];
  return friction->kind == SW_FRICTION_DIAGONAL && row == column ? friction->entries[row] : 0;
}

#endif
