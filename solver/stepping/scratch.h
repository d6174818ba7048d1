/* Room for each thread to work on one batch. */
#ifndef SW_SCRATCH_H
#define SW_SCRATCH_H

#include "kernels/operator/operator.h"

#include <omp.h>

/* `parts` buffers a thread. Each holds any batch's data, or any cell's unknowns as doubles. */
typedef struct {
  int threads, parts;
  size_t part_size;
  char *memory; /* release it with free() */
} sw_scratch;

bool sw_scratch_init(sw_scratch *scratch, const sw_layout *layout, int parts, sw_error *error);

static inline void *sw_scratch_part(const sw_scratch *scratch, int part) {
  return scratch->memory +
         (size_t)(omp_get_thread_num() * scratch->parts + part) * scratch->part_size;
}

#endif
