/* What damping and absorbing faces take from each batch in a step. With G = ΔtD/2, the mean of a
 * cell's changes before and after a step solves (I + G)·mean = undamped, and the loss is G·mean.
 *
 * Where a stretched layer's G₁ meets the G₂ of others, I + G is S(I + G₂)S with S² = I + G₁. That
 * is solved factor by factor, and takes no less energy than their sum. */
#ifndef SW_SOLVER_STEPPING_LOSSES_LOSSES_H
#define SW_SOLVER_STEPPING_LOSSES_LOSSES_H

#include "kernels/operator/vector.h"
#include "kernels/support/store.h"

typedef struct {
  const sw_space *space;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  const sw_operator *op;
  bool solved;
  double share;
  struct sw_batch_losses *batches; /* [batch_count] */
  sw_store arrays;                 /* so that congruent batches share theirs */
} sw_losses;

/* Start it zeroed, and clear it after a failure too. With a `share` above 0 it applies G itself, to
 * go with losses that solve for that share of the step. */
bool sw_losses_init(sw_losses *losses, const sw_operator *op, double step, double share,
                    sw_error *error);
void sw_losses_clear(sw_losses *losses);

/* About how many scalars they take on this rank if no two batches are alike. */
double sw_losses_scalars(const sw_space *space);

bool sw_losses_touch(const sw_losses *losses, int32_t batch);

/* loss = G(I + G)⁻¹·undamped on the data of a batch that they touch. `work` has room for three
 * times that data. */
void sw_losses_apply(const sw_losses *losses, int32_t batch, const void *undamped, void *loss,
                     void *work);

#endif
