#include "solver/stepping/damping.h"

#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"
#include "solver/stepping/absorber.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const void *friction; /* each lane's H: its diagonal or, if `full`, its packed lower triangle */
  bool full;
  uint16_t absorbing_lanes; /* as bits */
  sw_absorber *absorbers;   /* one for each of them */
} batch_damping;

struct sw_damping {
  const sw_space *space;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  batch_damping *batches; /* [batch_count] */
  sw_pool pool;
};

static bool share_friction(sw_damping *damping, int32_t batch, const sw_friction *frictions,
                           sw_error *error) {
  const sw_layout *layout = damping->layout;
  batch_damping *own = &damping->batches[batch];
  int cells = layout->batches[batch].cell_count, size = frictions[0].size;
  bool any = false;
  for (int lane = 0; lane < cells; lane++) {
    any |= frictions[lane].kind != SW_FRICTION_NONE;
    own->full |= frictions[lane].kind == SW_FRICTION_FULL;
  }
  if (!any)
    return true;
  int count = own->full ? size * (size + 1) / 2 : size;
  size_t row_bytes = (size_t)layout->lanes * layout->scalar_size;
  double *entries = sw_new(double, count, error);
  void *data = sw_alloc_aligned(count, row_bytes, error);
  if (entries && data) {
    for (int lane = 0; lane < cells; lane++) {
      for (int i = 0, k = 0; i < size; i++)
        for (int j = own->full ? 0 : i; j <= i; j++)
          entries[k++] = sw_friction_entry(&frictions[lane], i, j);
      sw_lane_set(layout, data, lane, count, entries);
    }
    own->friction = sw_pool_share(&damping->pool, data, (size_t)count * row_bytes, error);
  }
  free(entries);
  free(data);
  return own->friction != NULL;
}

static bool build_batch(sw_damping *damping, int32_t batch, double step, sw_friction *frictions,
                        sw_error *error) {
  const sw_layout *layout = damping->layout;
  const sw_index *cells = layout->cells + (int64_t)batch * layout->lanes;
  batch_damping *own = &damping->batches[batch];
  int count = layout->batches[batch].cell_count;
  for (int lane = 0; lane < count; lane++) {
    if (!sw_friction_of(&frictions[lane], damping->space, cells[lane], step, error))
      return false;
    if (sw_absorbing_sides(damping->space, cells[lane]))
      own->absorbing_lanes |= (uint16_t)(1U << lane);
  }
  if (own->absorbing_lanes &&
      !(own->absorbers = sw_new(sw_absorber, __builtin_popcount(own->absorbing_lanes), error)))
    return false;
  for (int lane = 0, k = 0; lane < count; lane++)
    if (own->absorbing_lanes >> lane & 1 &&
        !sw_absorber_init(&own->absorbers[k++], damping->space, cells[lane], step, &frictions[lane],
                          &damping->pool, error))
      return false;
  return share_friction(damping, batch, frictions, error);
}

static bool build_batches(sw_damping *damping, double step, sw_error *error) {
#pragma omp parallel
  {
    sw_friction frictions[SW_MAX_LANES] = {0};
    bool ok = true;
#pragma omp for schedule(dynamic, 16)
    for (int32_t batch = 0; batch < damping->layout->batch_count; batch++)
      ok = ok && build_batch(damping, batch, step, frictions, error);
    for (int lane = 0; lane < SW_MAX_LANES; lane++)
      sw_friction_clear(&frictions[lane]);
  }
  return !sw_failed(error);
}

sw_damping *sw_damping_create(const sw_operator *op, double step, sw_error *error) {
  sw_damping *damping = sw_new(sw_damping, 1, error);
  if (!damping)
    return NULL;
  damping->space = sw_operator_space(op);
  damping->layout = sw_operator_layout(op);
  damping->algebra = sw_operator_algebra(op);
  damping->batches = sw_new(batch_damping, damping->layout->batch_count, error);
  if (damping->batches && build_batches(damping, step, error))
    return damping;
  sw_damping_free(damping);
  return NULL;
}

void sw_damping_free(sw_damping *damping) {
  if (!damping)
    return;
  for (int32_t batch = 0; damping->batches && batch < damping->layout->batch_count; batch++)
    free(damping->batches[batch].absorbers);
  free(damping->batches);
  sw_pool_clear(&damping->pool);
  free(damping);
}

bool sw_damping_touches(const sw_damping *damping, int32_t batch) {
  return damping->batches[batch].friction || damping->batches[batch].absorbing_lanes;
}

void sw_damping_loss(const sw_damping *damping, int32_t batch, const void *undamped, void *loss,
                     double *work) {
  const sw_layout *layout = damping->layout;
  const batch_damping *own = &damping->batches[batch];
  int count = layout->batches[batch].unknowns, m = damping->space->components, size = count / m;
  size_t field_bytes = (size_t)(size * layout->lanes) * layout->scalar_size;
  for (size_t at = 0; at < (size_t)m * field_bytes; at += field_bytes) {
    void *to = (char *)loss + at;
    const void *from = (const char *)undamped + at;
    if (!own->friction)
      memset(to, 0, field_bytes);
    else if (own->full)
      damping->algebra->symmetric(size, to, own->friction, from);
    else
      damping->algebra->multiply(size, to, own->friction, from);
  }
  const sw_absorber *absorber = own->absorbers;
  for (unsigned lanes = own->absorbing_lanes; lanes; lanes &= lanes - 1) {
    int lane = __builtin_ctz(lanes);
    sw_lane_get(layout, undamped, lane, count, work);
    sw_lane_get(layout, loss, lane, count, work + count);
    sw_absorber_add(absorber++, work, work + count, work + 2 * count);
    sw_lane_set(layout, loss, lane, count, work + count);
  }
}
