/* The matrix R of space/shore.h, on an operator's vectors. */
#ifndef SW_KERNELS_OPERATOR_COUPLING_H
#define SW_KERNELS_OPERATOR_COUPLING_H

#include "kernels/operator/operator.h"

typedef struct sw_coupling sw_coupling;

/* Collective. The operator must outlive it. */
sw_coupling *sw_coupling_create(const sw_operator *op, sw_error *error);
void sw_coupling_free(sw_coupling *coupling);

bool sw_coupling_touches(const sw_coupling *coupling, int32_t batch);

/* Collective. Reads a vector on the fluid side of the shores, or on the solid side. */
void sw_coupling_read(sw_coupling *coupling, bool fluid, void *vector);

/* Sets a batch's data to `weight` times R, or Rᵀ, of what was last read on the other side. Threads
 * may call it at once. */
void sw_coupling_force(const sw_coupling *coupling, int32_t batch, double weight, void *force);

/* Collective. output += weight·(R + Rᵀ)·input. */
void sw_coupling_add(sw_coupling *coupling, double weight, void *input, void *output);

#endif
