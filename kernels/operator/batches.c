/* Groups like cells into batches, and orders these along the curve. */
#include "kernels/operator/curve.h"
#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* A cell, or a batch by its first cell. */
typedef struct {
  uint64_t position;
  int32_t kind; /* SW_NONE for a ghost that no owned cell touches */
  int32_t rank; /* its tier; for a ghost, SW_MAX_TIERS more */
  int32_t number;
} entry;

typedef struct {
  const sw_mesh *mesh;
  int lanes;
  entry *cells;      /* [cell_count] */
  int32_t *places;   /* [cell_count]; SW_NONE until the cell is in a batch */
  entry *batches;    /* [batch_count] */
  sw_index *members; /* [batch][lane] */
  int32_t batch_count;
  int64_t batch_capacity, member_capacity;
} batcher;

static int compare(int64_t a, int64_t b) {
  return (a > b) - (a < b);
}

static int by_rank_and_position(const void *first, const void *second) {
  const entry *a = first;
  const entry *b = second;
  if (a->rank != b->rank)
    return compare(a->rank, b->rank);
  return a->position != b->position ? compare((int64_t)a->position, (int64_t)b->position)
                                    : compare(a->number, b->number);
}

static int by_kind_first(const void *first, const void *second) {
  int order = compare(((const entry *)first)->kind, ((const entry *)second)->kind);
  return order ? order : by_rank_and_position(first, second);
}

static bool alike(const entry *a, const entry *b) {
  return a->kind == b->kind && a->rank == b->rank;
}

static bool touches_owned(const sw_mesh *mesh, sw_index cell) {
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
    if (sw_face_has_owned(mesh, mesh->cell_faces[k].face))
      return true;
  return false;
}

static bool describe_cells(sw_operator *op, const uint8_t *tiers, entry *cells, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  for (sw_index cell = 0; cell < mesh->cell_count && !sw_failed(error); cell++) {
    cells[cell] = (entry){.kind = SW_NONE, .number = cell};
    if (!touches_owned(mesh, cell))
      continue;
    sw_kind kind = sw_cell_kind(&op->sorting, cell);
    cells[cell].kind = sw_intern_add(&op->kinds, &kind, error);
    cells[cell].rank = tiers[cell] + (cell < mesh->owned_count ? 0 : SW_MAX_TIERS);
    cells[cell].position = sw_curve_position(mesh, cell);
  }
  return !sw_failed(error);
}

static bool add_batch(batcher *b, const entry *first, const sw_index *members, int count,
                      sw_error *error) {
  int64_t start = (int64_t)b->batch_count * b->lanes;
  if (!sw_reserve(&b->batches, &b->batch_capacity, b->batch_count + 1, sizeof(entry), error) ||
      !sw_reserve(&b->members, &b->member_capacity, start + b->lanes, sizeof(sw_index), error))
    return false;
  for (int lane = 0; lane < b->lanes; lane++) {
    b->members[start + lane] = lane < count ? members[lane] : SW_NONE;
    if (lane < count)
      b->places[members[lane]] = b->batch_count;
  }
  b->batches[b->batch_count] = *first;
  b->batches[b->batch_count].number = b->batch_count;
  b->batch_count++;
  return true;
}

static sw_index neighbour_across(const sw_mesh *mesh, sw_index cell, int side) {
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_side *sides = mesh->faces[mesh->cell_faces[k].face].sides;
    if (mesh->side_maps[sides[mesh->cell_faces[k].side].map].side == side)
      return sw_cell_across(mesh, mesh->cell_faces[k]);
  }
  return SW_NONE;
}

/* Doubles a block of free tensor cells along each axis in turn. In a structured mesh such a brick
 * finds all its neighbours across a side in two batches, which is one shuffle. */
static bool grow_brick(const batcher *b, sw_index seed, sw_index *brick) {
  int d = b->mesh->dimension;
  brick[0] = seed;
  for (int count = 1, doubling = 0; count < b->lanes; count *= 2, doubling++)
    for (int i = 0; i < count; i++) {
      sw_index cell = brick[i];
      for (int step = 0; step < 1 << (doubling / d); step++) {
        cell = neighbour_across(b->mesh, cell, 2 * (doubling % d) + 1);
        if (cell == SW_NONE || b->places[cell] != SW_NONE ||
            !alike(&b->cells[cell], &b->cells[seed]))
          return false;
      }
      for (int earlier = 0; earlier < count + i; earlier++)
        if (brick[earlier] == cell)
          return false;
      brick[count + i] = cell;
    }
  return true;
}

static bool form_bricks(batcher *b, sw_error *error) {
  for (sw_index cell = 0; cell < b->mesh->owned_count; cell++) {
    sw_index brick[SW_MAX_LANES];
    if (sw_shapes[b->mesh->cells[cell].shape].tensor && b->places[cell] == SW_NONE &&
        grow_brick(b, cell, brick) && !add_batch(b, &b->cells[cell], brick, b->lanes, error))
      return false;
  }
  return true;
}

/* Reorders b->cells. */
static bool form_runs(batcher *b, sw_error *error) {
  sw_index count = 0;
  for (sw_index cell = 0; cell < b->mesh->cell_count; cell++)
    if (b->cells[cell].kind != SW_NONE && b->places[cell] == SW_NONE)
      b->cells[count++] = b->cells[cell];
  qsort(b->cells, (size_t)count, sizeof(entry), by_kind_first);
  for (const entry *first = b->cells; first < b->cells + count;) {
    sw_index members[SW_MAX_LANES];
    int size = 0;
    for (; size < b->lanes && first + size < b->cells + count && alike(first, first + size); size++)
      members[size] = first[size].number;
    if (!add_batch(b, first, members, size, error))
      return false;
    first += size;
  }
  return true;
}

static int32_t batch_kind(sw_operator *op, int32_t cell_kind, const sw_index *cells, int count,
                          sw_error *error) {
  sw_kind kind = ((const sw_kind *)op->kinds.keys)[cell_kind];
  for (int lane = 0; lane < count && !kind.weighted; lane++)
    kind.weighted = sw_cell_weighted(&op->sorting, cells[lane]);
  return kind.weighted ? sw_intern_add(&op->kinds, &kind, error) : cell_kind;
}

static bool lay_out(sw_operator *op, batcher *b, sw_error *error) {
  sw_layout *layout = &op->layout;
  if (b->batch_count)
    qsort(b->batches, (size_t)b->batch_count, sizeof(entry), by_rank_and_position);
  op->cell_batch_count = op->total_batch_count = b->batch_count;
  op->plans = sw_new(sw_batch_plan, b->batch_count, error);
  layout->batches = sw_new(sw_batch, b->batch_count, error);
  layout->cells = sw_new(sw_index, (int64_t)b->batch_count * b->lanes, error);
  if (sw_failed(error))
    return false;
  for (int32_t batch = 0; batch < b->batch_count; batch++) {
    const entry *source = &b->batches[batch];
    sw_index *cells = layout->cells + (int64_t)batch * b->lanes;
    memcpy(cells, b->members + (int64_t)source->number * b->lanes,
           (size_t)b->lanes * sizeof *cells);
    int count = 0;
    for (; count < b->lanes && cells[count] != SW_NONE; count++)
      layout->places[cells[count]] = batch * b->lanes + count;
    layout->batches[batch] =
        (sw_batch){layout->length, sw_cell_unknowns(op->space, cells[0]), count};
    layout->length += layout->batches[batch].unknowns * b->lanes;
    op->plans[batch] = (sw_batch_plan){.position = source->position,
                                       .kernel = batch_kind(op, source->kind, cells, count, error),
                                       .tier = (uint8_t)(source->rank % SW_MAX_TIERS)};
    for (int tier = source->rank + 1; tier <= SW_MAX_TIERS; tier++)
      layout->first_batch[tier] = batch + 1;
  }
  layout->batch_count = layout->first_batch[SW_MAX_TIERS];
  return !sw_failed(error);
}

bool sw_form_batches(sw_operator *op, const uint8_t *tiers, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  batcher b = {.mesh = mesh, .lanes = op->layout.lanes};
  b.cells = sw_new(entry, mesh->cell_count, error);
  b.places = op->layout.places = sw_new(int32_t, mesh->cell_count, error);
  for (sw_index cell = 0; b.places && cell < mesh->cell_count; cell++)
    b.places[cell] = SW_NONE;
  bool done = b.cells && b.places && describe_cells(op, tiers, b.cells, error) &&
              form_bricks(&b, error) && form_runs(&b, error) && lay_out(op, &b, error);
  free(b.cells);
  free(b.batches);
  free(b.members);
  return done;
}
