/* Applying the operator: one threaded pass over the batches, which hands each batch's result to
 * the caller while it is still in the cache. The result has the same bits for any thread count. */
#ifndef SW_KERNELS_OPERATOR_SWEEP_H
#define SW_KERNELS_OPERATOR_SWEEP_H

#include "kernels/operator/cell_data.h"

/* Called once for each batch, from any thread, with denormals flushed. `result` holds
 * unknowns·lanes scalars and is the sink's to change. So is this batch of the input vector: the
 * sweep has finished reading it. */
typedef void sw_sink(void *context, int32_t batch, void *result);

typedef struct sw_sweep sw_sweep;

/* Collective. Plans a pass over the batches of `first_tier` and above, for the present number of
 * OpenMP threads. The input counts as zero in lower tiers, and is not read there. */
sw_sweep *sw_sweep_create(const sw_operator *op, int first_tier, sw_error *error);

/* The same for an input that holds zeros from `first_tier` up to `first_input_tier`: less work. */
sw_sweep *sw_sweep_create_wide(const sw_operator *op, int first_tier, int first_input_tier,
                               sw_error *error);

void sw_sweep_free(sw_sweep *sweep);

/* Has it prefetch data that its sinks will touch too. They must outlive it; null ones are ignored.
 */
void sw_sweep_also_fetch(sw_sweep *sweep, const sw_cell_data *data);

/* Collective. Passes scale·B·input to the sink, and fills the input's ghosts on the way. Keep
 * scale near Δt², so that single precision stays in range. `upcoming`, unless null, is another
 * vector that the sink will touch: the sweep prefetches it. */
void sw_sweep_run(sw_sweep *sweep, double scale, void *input, const void *upcoming, sw_sink *sink,
                  void *context);

/* Collective. output = scale·B·input on the sweep's batches; the two may be one vector. */
void sw_sweep_apply(sw_sweep *sweep, double scale, void *input, void *output);

#endif
