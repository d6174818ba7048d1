#include "solver/stepping/scratch.h"

#include "kernels/support/memory.h"

#include <omp.h>

bool sw_scratch_init(sw_scratch *scratch, const sw_layout *layout, int parts, sw_error *error) {
  int most = 0;
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    if (layout->batches[batch].unknowns > most)
      most = layout->batches[batch].unknowns;
  size_t widest_row = SW_MAX_LANES * sizeof(float);
  *scratch = (sw_scratch){omp_get_max_threads(), parts, (size_t)most * widest_row, NULL};
  scratch->memory = sw_alloc_aligned(scratch->threads * parts, scratch->part_size, error);
  return scratch->memory != NULL;
}

int sw_scratch_team(const sw_scratch *scratch) {
  int allowed = omp_get_max_threads();
  return allowed < scratch->threads ? allowed : scratch->threads;
}
