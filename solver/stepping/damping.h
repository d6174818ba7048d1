/* Damping and absorbing faces, centred in time. With G = ΔtD/2, the mean of a cell's changes before
 * and after a level solves (I + G)·mean = undamped, and the loss is G·mean. */
#ifndef SW_DAMPING_H
#define SW_DAMPING_H

#include "kernels/operator/operator.h"

typedef struct sw_damping sw_damping;

sw_damping *sw_damping_create(const sw_operator *op, double step, sw_error *error);
void sw_damping_free(sw_damping *damping);

bool sw_damping_touches(const sw_damping *damping, int32_t batch);

/* loss = G(I + G)⁻¹·undamped on the data of a batch that it touches. `work` has room for twice
 * that data. */
void sw_damping_loss(const sw_damping *damping, int32_t batch, const void *undamped, void *loss,
                     void *work);

#endif
