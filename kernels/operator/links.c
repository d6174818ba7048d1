/* Tells each batch where its neighbours' records are. A side that joins no cell, or is on a seam,
 * is its own neighbour: the differences are then zero, or twice the record on a Dirichlet side. */
#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

#include <string.h>

/* Where one lane finds its neighbour across one side. */
typedef struct {
  int32_t batch;
  int lane, side;
  int orientations[2]; /* of the face, on our side and on the other */
  bool dirichlet;
} across;

typedef struct {
  sw_operator *op;
  sw_intern patterns; /* of uint8_t[SW_MAX_LANES] */
  int64_t neighbour_count, neighbour_capacity, source_count, source_capacity;
} linker;

static void look_across(const sw_operator *op, int32_t batch, across found[][SW_MAX_LANES]) {
  const sw_mesh *mesh = op->space->mesh;
  const sw_layout *layout = &op->layout;
  int lanes = layout->lanes;
  for (int side = 0; side < SW_MAX_SIDES; side++)
    for (int lane = 0; lane < lanes; lane++)
      found[side][lane] = (across){.batch = batch, .lane = lane, .side = side};
  for (int lane = 0; lane < layout->batches[batch].cell_count; lane++) {
    sw_index cell = layout->cells[batch * lanes + lane];
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
      const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
      sw_side own = face->sides[mesh->cell_faces[k].side];
      sw_side other = face->sides[1 - mesh->cell_faces[k].side];
      across *link = &found[mesh->side_maps[own.map].side][lane];
      if (other.cell == SW_NONE)
        link->dirichlet = sw_face_condition(op->space, face) == SW_DIRICHLET;
      else if (sw_face_joins(op->space, mesh->cell_faces[k].face) &&
               !sw_face_is_seam(&op->sorting, mesh->cell_faces[k].face))
        *link = (across){layout->places[other.cell] / lanes,
                         layout->places[other.cell] % lanes,
                         mesh->side_maps[other.map].side,
                         {sw_side_orientation(mesh, own), sw_side_orientation(mesh, other)},
                         false};
    }
  }
}

static bool add_neighbours(linker *l, const across *found, sw_error *error) {
  sw_operator *op = l->op;
  int lanes = op->layout.lanes;
  if (!sw_reserve(&op->neighbours, &l->neighbour_capacity, l->neighbour_count + lanes,
                  sizeof(sw_neighbour), error))
    return false;
  for (int lane = 0; lane < lanes; lane++) {
    const across *link = &found[lane];
    const sw_site *sides = sw_batch_kernel(op, link->batch)->sides;
    int record = sides[link->side].record + link->lane * (sides[1].record / lanes);
    op->neighbours[l->neighbour_count++] =
        (sw_neighbour){link->batch, (uint16_t)record, (uint8_t)link->lane, link->dirichlet};
  }
  return true;
}

static int32_t permutation_of(sw_operator *op, const across *link, sw_error *error) {
  if (link->orientations[0] == link->orientations[1])
    return 0;
  const sw_kernel *kernel = sw_batch_kernel(op, link->batch);
  uint8_t order[SW_MAX_SIDE_POINTS] = {0};
  for (int q = 0; q < kernel->sides[0].count; q++)
    order[sw_oriented_point(link->orientations[0], kernel->points, q)] =
        (uint8_t)sw_oriented_point(link->orientations[1], kernel->points, q);
  return sw_intern_add(&op->permutations, order, error);
}

/* Finds the distinct records that the lanes read, after the `count` that are there, and which each
 * lane reads. */
static int distinct_sources(sw_operator *op, const across *found, sw_lane_source *sources,
                            int count, int *chosen, sw_error *error) {
  for (int lane = 0; lane < op->layout.lanes; lane++) {
    const across *link = &found[lane];
    sources[count] =
        (sw_lane_source){.batch = link->batch,
                         .record = sw_batch_kernel(op, link->batch)->sides[link->side].record,
                         .permutation = permutation_of(op, link, error)};
    for (chosen[lane] = 0; memcmp(&sources[chosen[lane]], &sources[count], sizeof *sources) != 0;)
      chosen[lane]++;
    count += chosen[lane] == count;
  }
  if (count == 1)
    sources[count++] = sources[0];
  return count;
}

static bool add_sources(linker *l, int32_t batch, int side, const across *found, sw_error *error) {
  sw_operator *op = l->op;
  int lanes = op->layout.lanes;
  if (!sw_reserve(&op->sources, &l->source_capacity, l->source_count + lanes + 2,
                  sizeof(sw_lane_source), error))
    return false;
  sw_lane_source *sources = op->sources + l->source_count;
  int chosen[SW_MAX_LANES] = {0};
  sources[0] = (sw_lane_source){.batch = batch, .record = 1 - side % 2};
  int count = distinct_sources(op, found, sources, sw_batch_kernel(op, batch)->family == SW_BOX,
                               chosen, error);
  for (int s = 1; s < count; s++) {
    uint8_t pattern[SW_MAX_LANES] = {0};
    for (int lane = 0; lane < lanes; lane++) {
      int kept = s == 1 ? found[lane].lane : lane; /* the first source is still in its own order */
      pattern[lane] = (uint8_t)(chosen[lane] == s ? lanes + found[lane].lane : kept);
    }
    sources[s].pattern = sw_intern_add(&l->patterns, pattern, error);
  }
  op->plans[batch].source_counts[side] = (uint8_t)count;
  l->source_count += count;
  return !sw_failed(error);
}

static bool link_cells(linker *l, int32_t batch, sw_error *error) {
  sw_batch_plan *plan = &l->op->plans[batch];
  const sw_kernel *kernel = sw_batch_kernel(l->op, batch);
  across found[SW_MAX_SIDES][SW_MAX_LANES];
  look_across(l->op, batch, found);
  plan->first_link = sw_of_simplices(kernel->family) ? l->neighbour_count : l->source_count;
  for (int side = 0; side < kernel->side_count; side++)
    if (sw_of_simplices(kernel->family) ? !add_neighbours(l, found[side], error)
                                        : !add_sources(l, batch, side, found[side], error))
      return false;
  return true;
}

/* Every side of a seam reads the same lanes of the slot that it is given as number 0. */
static bool link_seams(linker *l, sw_error *error) {
  sw_operator *op = l->op;
  uint8_t pattern[SW_MAX_LANES] = {0};
  for (int lane = 0; lane < op->layout.lanes; lane++)
    pattern[lane] = (uint8_t)lane;
  if (!sw_reserve(&op->sources, &l->source_capacity, 2, sizeof(sw_lane_source), error))
    return false;
  op->sources[0] = op->sources[1] =
      (sw_lane_source){.pattern = sw_intern_add(&l->patterns, pattern, error)};
  l->source_count = 2;
  for (int32_t batch = op->cell_batch_count; batch < op->total_batch_count; batch++)
    op->plans[batch].source_counts[0] = 2;
  return !sw_failed(error);
}

static bool widen_patterns(linker *l, sw_error *error) {
  sw_operator *op = l->op;
  int lanes = op->layout.lanes;
  const uint8_t(*patterns)[SW_MAX_LANES] = l->patterns.keys;
  op->patterns = sw_alloc_aligned(l->patterns.count, sw_row_bytes(op), error);
  for (int64_t i = 0; op->patterns && i < (int64_t)l->patterns.count * lanes; i++)
    if (op->layout.precision == SW_SINGLE)
      ((int32_t *)op->patterns)[i] = patterns[i / lanes][i % lanes];
    else
      ((int64_t *)op->patterns)[i] = patterns[i / lanes][i % lanes];
  return op->patterns;
}

bool sw_link_batches(sw_operator *op, sw_error *error) {
  linker l = {.op = op, .patterns = {.key_size = SW_MAX_LANES}};
  uint8_t identity[SW_MAX_SIDE_POINTS];
  for (int q = 0; q < SW_MAX_SIDE_POINTS; q++)
    identity[q] = (uint8_t)q;
  op->permutations.key_size = sizeof identity;
  bool done = sw_intern_add(&op->permutations, identity, error) == 0 && link_seams(&l, error) &&
              sw_reserve(&op->neighbours, &l.neighbour_capacity, 1, sizeof(sw_neighbour), error);
  for (int32_t batch = 0; done && batch < op->layout.batch_count; batch++)
    done = link_cells(&l, batch, error);
  done = done && widen_patterns(&l, error);
  sw_intern_clear(&l.patterns);
  return done;
}
