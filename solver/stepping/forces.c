#include "solver/stepping/forces.h"

#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_CELLS = 256 }; /* not worth waking threads for */

static int32_t place_of(const sw_forces *forces, sw_index entry) {
  return forces->layout->places[forces->load.cells ? forces->load.cells[entry] : entry];
}

static void number_slots(sw_forces *forces) {
  const sw_layout *layout = forces->layout;
  for (sw_index entry = 0; entry < forces->load.count; entry++)
    forces->slots[place_of(forces, entry) / layout->lanes] = 1;
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    forces->slots[batch] = forces->slots[batch] ? forces->count++ : SW_NONE;
}

/* Returns the length of one step's values. */
static int64_t lay_out(sw_forces *forces) {
  const sw_layout *layout = forces->layout;
  int lanes = layout->lanes;
  int64_t length = 0;
  for (int32_t batch = 0; batch < layout->batch_count; batch++) {
    int32_t slot = forces->slots[batch];
    if (slot == SW_NONE)
      continue;
    forces->batches[slot] = layout->batches[batch];
    forces->batches[slot].offset = length;
    length += (int64_t)layout->batches[batch].unknowns * lanes;
    for (int lane = 0; lane < lanes; lane++)
      forces->entries[slot * lanes + lane] = SW_NONE;
  }
  for (sw_index entry = 0; entry < forces->load.count; entry++) {
    int32_t place = place_of(forces, entry);
    forces->entries[forces->slots[place / lanes] * lanes + place % lanes] = entry;
  }
  return length;
}

bool sw_forces_init(sw_forces *forces, const sw_layout *layout, const sw_load *load, int kept,
                    sw_error *error) {
  *forces = (sw_forces){.layout = layout, .load = *load, .kept = kept};
  forces->slots = sw_new(int32_t, layout->batch_count, error);
  if (!forces->slots)
    return false;
  number_slots(forces);
  forces->batches = sw_new(sw_batch, forces->count, error);
  forces->entries = sw_new(sw_index, (int64_t)forces->count * layout->lanes, error);
  forces->silent = sw_new(bool, (int64_t)forces->count *kept, error);
  if (!forces->batches || !forces->entries || !forces->silent)
    return false;
  int64_t length = lay_out(forces);
  for (int k = 0; k < kept; k++)
    forces->values[k] = sw_alloc_aligned(length, layout->scalar_size, error);
  return !sw_failed(error);
}

void sw_forces_clear(sw_forces *forces) {
  free(forces->slots);
  free(forces->batches);
  free(forces->entries);
  free(forces->silent);
  for (int k = 0; k < forces->kept; k++)
    free(forces->values[k]);
}

/* Zeroes the slot if all of its cells are idle, and tells that. */
static bool silence(const sw_forces *forces, int32_t slot, int64_t step_index) {
  const sw_layout *layout = forces->layout;
  bool idle = forces->load.idle != NULL, *silent = sw_forces_silent(forces, step_index, slot);
  for (int lane = 0; idle && lane < layout->lanes; lane++) {
    sw_index entry = forces->entries[slot * layout->lanes + lane];
    idle = entry == SW_NONE || forces->load.idle(forces->load.context, entry);
  }
  if (idle && !*silent)
    memset(sw_forces_at(forces, step_index, slot), 0,
           (size_t)(forces->batches[slot].unknowns * layout->lanes) * layout->scalar_size);
  return *silent = idle;
}

static double fill_slot(const sw_forces *forces, int32_t slot, int64_t step_index, double time,
                        double factor, const sw_scratch *scratch, sw_error *error) {
  double *unknowns = sw_scratch_part(scratch, 0);
  const sw_layout *layout = forces->layout;
  int count = forces->batches[slot].unknowns;
  double peak = 0;
  if (silence(forces, slot, step_index))
    return 0;
  for (int lane = 0; lane < layout->lanes; lane++) {
    sw_index entry = forces->entries[slot * layout->lanes + lane];
    if (entry == SW_NONE)
      continue;
    memset(unknowns, 0, (size_t)count * sizeof *unknowns);
    if (!forces->load.add(forces->load.context, entry, time, unknowns, error))
      return 0;
    /* OpenBLAS has the widest vectors. A sum is not finite if a term is not. */
    bool finite = isfinite(cblas_dasum(count, unknowns, 1));
    cblas_dscal(count, factor, unknowns, 1);
    peak = fmax(peak, fabs(unknowns[cblas_idamax(count, unknowns, 1)]));
    if (!finite) {
      sw_error_set(error, SW_BAD_INPUT,
                   "a source, the forcing or the boundary data is not finite at t = %g", time);
      return 0;
    }
    sw_lane_set(layout, sw_forces_at(forces, step_index, slot), lane, count, unknowns);
  }
  return peak;
}

double sw_forces_fill(sw_forces *forces, int64_t step_index, double step, double factor,
                      const sw_scratch *scratch, sw_error *error) {
  double time = (double)step_index * step, peak = 0;
  if (forces->load.prepare && !forces->load.prepare(forces->load.context, time, error))
    return 0;
  if (forces->load.count <= FEW_CELLS) {
    for (int32_t slot = 0; slot < forces->count; slot++)
      peak = fmax(peak, fill_slot(forces, slot, step_index, time, factor, scratch, error));
    return peak;
  }
#pragma omp parallel for schedule(guided) reduction(max                                            \
                                                    : peak) num_threads(sw_scratch_team(scratch))
  for (int32_t slot = 0; slot < forces->count; slot++)
    peak = fmax(peak, fill_slot(forces, slot, step_index, time, factor, scratch, error));
  return peak;
}
