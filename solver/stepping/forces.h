/* A load at the last few steps, in the operator's layout, on the batches that it touches. */
#ifndef SW_SOLVER_STEPPING_FORCES_H
#define SW_SOLVER_STEPPING_FORCES_H

#include "solver/stepping/options.h"
#include "solver/stepping/scratch.h"

enum { SW_MAX_KEPT_STEPS = 3 };

typedef struct {
  const sw_layout *layout;
  sw_load load;
  int32_t count;     /* of slots, one for each batch with a load */
  int32_t *slots;    /* [batch_count]: SW_NONE where there is no load */
  sw_batch *batches; /* [count], with offsets in `values` */
  sw_index *entries; /* [count·lanes]: in the load's cells, or SW_NONE */
  int kept;
  char *values[SW_MAX_KEPT_STEPS]; /* [kept]: each step replaces the one `kept` before it */
  bool *silent; /* [count·kept]: a slot holds zeros, as all its cells were idle */
} sw_forces;

bool sw_forces_init(sw_forces *forces, const sw_layout *layout, const sw_load *load, int kept,
                    sw_error *error);
void sw_forces_clear(sw_forces *forces);

/* Stores factor·f of a step, and returns the largest magnitude in it before rounding. A
 * failure is only recorded, so that all ranks can reach their next collective call. */
double sw_forces_fill(sw_forces *forces, int64_t step_index, double step, double factor,
                      const sw_scratch *scratch, sw_error *error);

static inline bool *sw_forces_silent(const sw_forces *forces, int64_t step_index, int32_t slot) {
  return &forces->silent[(int64_t)slot * forces->kept + (step_index + forces->kept) % forces->kept];
}

/* A slot's data at a step from -1 on. */
static inline void *sw_forces_at(const sw_forces *forces, int64_t step_index, int32_t slot) {
  char *values = forces->values[(step_index + forces->kept) % forces->kept];
  return values + (size_t)forces->batches[slot].offset * forces->layout->scalar_size;
}

#endif
