#include "solver/stepping/losses/losses.h"

#include "kernels/space/absorbing.h"
#include "kernels/support/memory.h"
#include "solver/stepping/losses/absorber.h"
#include "solver/stepping/losses/stretch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The lanes' sw_absorber_groups on the same unknowns, with zero columns where a lane has fewer. */
typedef struct {
  int length, rank;
  int64_t lane; /* the only one that has it; or SW_NONE */
  const int *unknowns;
  const void *columns;
} batch_group;

/* Its arrays are in the store, with one entry in each lane. */
typedef struct sw_batch_losses {
  const void *friction; /* H: its diagonal or, if `full`, its packed lower triangle; or null */
  const void *axes;     /* m × m, and then the transpose; null if no lane is turned */
  const batch_group *groups;
  int group_count;
  bool full;
  sw_stretch stretch;
} batch_losses;

/* One thread's work on one batch. */
typedef struct {
  sw_losses *losses;
  int cells, components;
  bool tensor;
  sw_friction frictions[SW_MAX_LANES];
  sw_absorber absorbers[SW_MAX_LANES];
  sw_lane_array array;
} builder;

static bool share_friction(builder *b, batch_losses *own, sw_error *error) {
  bool any = false;
  for (int lane = 0; lane < b->cells; lane++) {
    any |= b->frictions[lane].kind != SW_FRICTION_NONE;
    own->full |= b->frictions[lane].kind == SW_FRICTION_FULL;
  }
  if (!any)
    return true;
  int size = b->frictions[0].size, count = own->full ? size * (size + 1) / 2 : size;
  if (!sw_lane_array_begin(&b->array, count, error))
    return false;
  for (int lane = 0, k = 0; lane < b->cells; lane++)
    for (int i = 0; i < size; i++)
      for (int j = own->full ? 0 : i; j <= i; j++)
        b->array.entries[k++] = sw_friction_entry(&b->frictions[lane], i, j);
  own->friction = sw_lane_array_share(&b->array, error);
  return own->friction != NULL;
}

static bool share_axes(builder *b, batch_losses *own, sw_error *error) {
  bool any = false;
  for (int lane = 0; lane < b->cells; lane++)
    any |= b->absorbers[lane].turned;
  if (!any)
    return true;
  int m = b->components;
  if (!sw_lane_array_begin(&b->array, 2 * m * m, error))
    return false;
  for (int lane = 0; lane < b->cells; lane++) {
    double *axes = b->array.entries + lane * 2 * m * m;
    for (int k = 0; k < m * m; k++)
      axes[k] = axes[m * m + k % m * m + k / m] = b->absorbers[lane].axes[k];
  }
  own->axes = sw_lane_array_share(&b->array, error);
  return own->axes != NULL;
}

/* A lane's group on the same unknowns as `like`, or null. */
static sw_absorber_group *group_like(const sw_absorber *absorber, const sw_absorber_group *like) {
  for (int g = 0; g < absorber->group_count; g++) {
    sw_absorber_group *group = &absorber->groups[g];
    if (group->length == like->length && group->unknowns[0] == like->unknowns[0] &&
        memcmp(group->unknowns, like->unknowns, (size_t)like->length * sizeof(int)) == 0)
      return group;
  }
  return NULL;
}

/* Takes the groups like this one from all lanes, and leaves their ranks zero. */
static bool merge_group(builder *b, const sw_absorber_group *like, batch_group *merged,
                        sw_error *error) {
  sw_absorber_group *groups[SW_MAX_LANES] = {0};
  *merged = (batch_group){.length = like->length, .lane = SW_NONE};
  for (int lane = 0; lane < b->cells; lane++) {
    groups[lane] = group_like(&b->absorbers[lane], like);
    if (groups[lane] && groups[lane]->rank > merged->rank)
      merged->rank = groups[lane]->rank;
  }
  int count = merged->rank * merged->length;
  if (!sw_lane_array_begin(&b->array, count, error))
    return false;
  for (int lane = 0; lane < b->cells; lane++)
    if (groups[lane]) {
      memcpy(b->array.entries + (int64_t)lane * count, groups[lane]->columns,
             (size_t)(groups[lane]->rank * like->length) * sizeof(double));
      groups[lane]->rank = 0;
    }
  merged->columns = sw_lane_array_share(&b->array, error);
  merged->unknowns =
      sw_store_share(&b->losses->arrays, like->unknowns, (size_t)like->length * sizeof(int), error);
  return merged->columns && merged->unknowns;
}

/* Tensor cells are batched as bricks, in which only a few lie on an edge or in a corner of the
 * boundary. Their groups are the large ones, and would leave the other lanes idle. */
static bool stands_alone(const builder *b, const sw_absorber_group *group) {
  enum { SMALL_RANK = 6 };
  return b->tensor && group->rank > SMALL_RANK;
}

static bool keep_group(builder *b, int lane, sw_absorber_group *group, batch_group *kept,
                       sw_error *error) {
  sw_layout across = *b->losses->layout;
  int padded = (group->length + across.lanes - 1) / across.lanes * across.lanes;
  size_t column_bytes = (size_t)padded * across.scalar_size;
  char *columns = sw_alloc(group->rank, column_bytes, error);
  if (!columns)
    return false;
  across.lanes = 1;
  for (int k = 0; k < group->rank; k++)
    sw_lane_set(&across, columns + (size_t)k * column_bytes, 0, group->length,
                group->columns + k * group->length);
  sw_store *store = &b->losses->arrays;
  *kept = (batch_group){
      group->length, group->rank, lane,
      sw_store_share(store, group->unknowns, (size_t)group->length * sizeof(int), error),
      sw_store_share(store, columns, (size_t)group->rank * column_bytes, error)};
  free(columns);
  group->rank = 0;
  return kept->columns && kept->unknowns;
}

static bool share_groups(builder *b, batch_losses *own, sw_error *error) {
  int most = 0;
  for (int lane = 0; lane < b->cells; lane++)
    most += b->absorbers[lane].group_count;
  if (most == 0)
    return true;
  batch_group *merged = sw_new(batch_group, most, error);
  bool ok = merged != NULL;
  for (int lane = 0; lane < b->cells; lane++)
    for (int g = 0; ok && g < b->absorbers[lane].group_count; g++) {
      sw_absorber_group *group = &b->absorbers[lane].groups[g];
      if (stands_alone(b, group))
        ok = keep_group(b, lane, group, &merged[own->group_count++], error);
      else if (group->rank > 0)
        ok = merge_group(b, group, &merged[own->group_count++], error);
    }
  if (ok)
    own->groups = sw_store_share(&b->losses->arrays, merged,
                                 (size_t)own->group_count * sizeof *merged, error);
  free(merged);
  return own->groups != NULL;
}

/* Of the stretched layer's G. A share of 0 stands for a solve. */
static double loss_alone(double g, double share) {
  return share == 0 ? g / (1 + g) : g;
}

static double root_beside(double g, double share) {
  return share == 0 ? 1 / sqrt(1 + g) : sqrt(1 + share * g);
}

static bool build_batch(builder *b, int32_t batch, double step, sw_error *error) {
  const sw_space *space = b->losses->space;
  const sw_layout *layout = b->losses->layout;
  const sw_index *cells = layout->cells + (int64_t)batch * layout->lanes;
  batch_losses *own = &b->losses->batches[batch];
  b->cells = layout->batches[batch].cell_count;
  b->components = space->cells[cells[0]].components;
  b->tensor = sw_shapes[space->mesh->cells[cells[0]].shape].tensor;
  bool ok = true;
  for (int lane = 0; ok && lane < b->cells; lane++)
    ok =
        sw_friction_of(&b->frictions[lane], space, cells[lane], step, b->losses->solved, error) &&
        sw_absorber_init(&b->absorbers[lane], space, cells[lane], step, &b->frictions[lane], error);
  ok = ok && share_friction(b, own, error) && share_axes(b, own, error) &&
       share_groups(b, own, error);
  for (int lane = 0; lane < b->cells; lane++)
    sw_absorber_clear(&b->absorbers[lane]);
  bool alone = !own->friction && !own->groups, solved = b->losses->solved;
  return ok && sw_stretch_init(&own->stretch, b->losses->op, batch, step,
                               alone ? loss_alone : root_beside, solved ? 0 : b->losses->share,
                               &b->array, error);
}

static bool build_batches(sw_losses *losses, double step, sw_error *error) {
#pragma omp parallel
  {
    builder b = {.losses = losses, .array = {losses->layout, &losses->arrays, .count = 0}};
    bool ok = true;
#pragma omp for schedule(dynamic, 16)
    for (int32_t batch = 0; batch < losses->layout->batch_count; batch++)
      ok = ok && build_batch(&b, batch, step, error);
    for (int lane = 0; lane < SW_MAX_LANES; lane++)
      sw_friction_clear(&b.frictions[lane]);
    free(b.array.entries);
  }
  return !sw_failed(error);
}

bool sw_losses_init(sw_losses *losses, const sw_operator *op, double step, double share,
                    sw_error *error) {
  losses->solved = share == 0;
  losses->share = share;
  losses->op = op;
  losses->space = sw_operator_space(op);
  losses->layout = sw_operator_layout(op);
  losses->algebra = sw_operator_algebra(op);
  losses->batches = sw_new(batch_losses, losses->layout->batch_count, error);
  return losses->batches && build_batches(losses, step, error);
}

void sw_losses_clear(sw_losses *losses) {
  free(losses->batches);
  sw_store_clear(&losses->arrays);
}

double sw_losses_scalars(const sw_space *space) {
  double scalars = 0;
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    const sw_space_cell *own = &space->cells[cell];
    const sw_shape_info *shape = &sw_shapes[space->mesh->cells[cell].shape];
    if (own->damping_varies || sw_is_stretched_simplex(space, cell))
      scalars += shape->tensor ? own->size : own->size * (own->size + 1) / 2;
    for (unsigned sides = sw_absorbing_sides(space, cell); sides; sides &= sides - 1) {
      sw_shape side = shape->sides[__builtin_ctz(sides)].shape;
      scalars +=
          sw_cell_unknowns(space, cell) * (shape->tensor ? 1 : sw_basis_size(side, own->degree));
    }
  }
  return scalars;
}

bool sw_losses_touch(const sw_losses *losses, int32_t batch) {
  return losses->batches[batch].friction || losses->batches[batch].groups ||
         losses->batches[batch].stretch.count > 0;
}

static void add_groups(const sw_batch_algebra *algebra, const batch_losses *own, const void *from,
                       void *to) {
  for (const batch_group *group = own->groups; group < own->groups + own->group_count; group++)
    if (group->lane == SW_NONE)
      algebra->add_outer(group->length, group->unknowns, group->rank, to, group->columns, from);
    else
      algebra->add_outer_in_lane((int)group->lane, group->length, group->unknowns, group->rank, to,
                                 group->columns, from);
}

static void apply_others(const sw_losses *losses, int32_t batch, const void *undamped, void *loss,
                         void *work) {
  const sw_layout *layout = losses->layout;
  const sw_batch_algebra *algebra = losses->algebra;
  const batch_losses *own = &losses->batches[batch];
  const sw_space_cell *cell = &losses->space->cells[layout->cells[batch * layout->lanes]];
  int m = cell->components, size = cell->size;
  size_t row_bytes = (size_t)layout->lanes * layout->scalar_size;
  size_t field_bytes = (size_t)size * row_bytes, bytes = (size_t)m * field_bytes;
  if (!own->friction)
    memset(loss, 0, bytes);
  for (size_t at = 0; own->friction && at < bytes; at += field_bytes)
    (own->full ? algebra->symmetric : algebra->multiply)(size, (char *)loss + at, own->friction,
                                                         (const char *)undamped + at);
  if (own->axes) {
    void *turned = memset(work, 0, 2 * bytes), *turned_loss = (char *)work + bytes;
    algebra->add_mixed(m, size, turned, own->axes, undamped);
    add_groups(algebra, own, turned, turned_loss);
    algebra->add_mixed(m, size, loss, (const char *)own->axes + (size_t)(m * m) * row_bytes,
                       turned_loss);
  } else if (own->groups) {
    add_groups(algebra, own, undamped, loss);
  }
}

void sw_losses_apply(const sw_losses *losses, int32_t batch, const void *undamped, void *loss,
                     void *work) {
  const sw_batch_algebra *algebra = losses->algebra;
  const batch_losses *own = &losses->batches[batch];
  int count = losses->layout->batches[batch].unknowns;
  if (own->stretch.count == 0) {
    apply_others(losses, batch, undamped, loss, work);
  } else if (!own->friction && !own->groups) {
    sw_stretch_apply(&own->stretch, algebra, loss, undamped, work);
  } else {
    void *between = sw_lanes_after(losses->layout, work, 2 * count);
    double share = losses->solved ? -1 : losses->share;
    sw_stretch_apply(&own->stretch, algebra, between, undamped, work);
    apply_others(losses, batch, between, loss, work);
    algebra->combine(count, loss, 1, between, share, loss);
    sw_stretch_apply(&own->stretch, algebra, loss, loss, work);
    algebra->combine(count, loss, 1 / share, loss, -1 / share, undamped);
  }
}
