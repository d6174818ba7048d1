/* The matrix-free operator B = L⁻¹AL⁻ᵀ. */
#ifndef SW_KERNELS_OPERATOR_OPERATOR_H
#define SW_KERNELS_OPERATOR_OPERATOR_H

#include "kernels/operator/layout.h"
#include "kernels/space/penalty.h"

typedef struct {
  sw_precision precision;
  const char *instruction_set; /* as for sw_choose_isa */
  /* [owned_count], each below SW_MAX_TIERS, or null for all 0. Batches never mix tiers and are
   * stored by ascending tier, so that local time steps can work on the tail of a vector. */
  const uint8_t *tiers;
  /* Where stiffness relaxes: if positive, the operator lacks what does so within a step this long.
   */
  double step;
  bool with_relaxing; /* see sw_operator_relaxing */
} sw_operator_options;

/* Collective. The space must outlive the operator; the penalty need not. */
sw_operator *sw_operator_create(const sw_space *space, const sw_penalty *penalty,
                                const sw_operator_options *options, sw_error *error);
void sw_operator_free(sw_operator *op);

const sw_layout *sw_operator_layout(const sw_operator *op);
const sw_space *sw_operator_space(const sw_operator *op);
const char *sw_operator_instruction_set(const sw_operator *op);

/* The operator of the stiffness that relaxes, in the same layout; or null if it was not asked for.
 * Its sweeps leave out the batches on which it is zero. */
const sw_operator *sw_operator_relaxing(const sw_operator *op);

/* Whether that stiffness acts on a cell: its own does, or a neighbour's. */
bool sw_feels_relaxing(const sw_space *space, sw_index cell);

/* Those that one application needs on this rank. They are counted on conforming meshes of affine,
 * uniform simplices; elsewhere this is 0. */
double sw_operator_flops(const sw_operator *op);

/* About how many bytes an operator on this rank's cells takes, without making it. */
double sw_operator_bytes(const sw_space *space, sw_flux flux, sw_precision precision);

#endif
