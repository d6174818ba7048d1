/* Room for each thread to work on one batch. */
#ifndef SW_SOLVER_STEPPING_SCRATCH_H
#define SW_SOLVER_STEPPING_SCRATCH_H

#include "kernels/operator/operator.h"
#include "kernels/support/host.h"

/* `parts` buffers a thread. Each holds any batch's data, or any cell's unknowns as doubles. */
typedef struct {
  int threads, parts;
  size_t part_size;
  char *memory; /* release it with free() */
} sw_scratch;

bool sw_scratch_init(sw_scratch *scratch, const sw_layout *layout, int parts, sw_error *error);

/* The threads for a region that uses it: the caller's count may have changed since it was made. */
int sw_scratch_team(const sw_scratch *scratch);

static inline void *sw_scratch_part(const sw_scratch *scratch, int part) {
  return scratch->memory +
         (size_t)(sw_thread_number() * scratch->parts + part) * scratch->part_size;
}

#endif
