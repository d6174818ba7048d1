/* Matching sides by their vertices' numbers. */
#include "kernels/mesh/sides.h"

#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* Whether a face's axes, followed by the outward normal, are right-handed in space. */
static bool is_right_handed(const sw_sides *sides, sw_cell_side at, const uint8_t *corners) {
  const sw_mesh *mesh = sides->draft->mesh;
  const sw_shape_info *info = &sw_shapes[mesh->cells[at.cell].shape];
  const sw_shape_side *side = &info->sides[at.side];
  double axes[2][3] = {{0, 1, 0}, {0, 0, 1}};
  for (int axis = 0; axis < mesh->dimension - 1; axis++)
    for (int i = 0; i < 3; i++)
      axes[axis][i] = info->vertices[side->vertices[corners[axis + 1]]][i] -
                      info->vertices[side->vertices[corners[0]]][i];
  double volume = side->normal[0] * (axes[0][1] * axes[1][2] - axes[0][2] * axes[1][1]) +
                  side->normal[1] * (axes[0][2] * axes[1][0] - axes[0][0] * axes[1][2]) +
                  side->normal[2] * (axes[0][0] * axes[1][1] - axes[0][1] * axes[1][0]);
  return (volume > 0) != sides->mirrored[at.cell];
}

static const sw_shape_side *shape_side(const sw_mesh *mesh, sw_cell_side at) {
  return &sw_shapes[mesh->cells[at.cell].shape].sides[at.side];
}

static sw_short_text place_of(const sw_mesh *mesh, sw_cell_side at) {
  sw_index node = sw_cell_vertex(mesh, at.cell, shape_side(mesh, at)->vertices[0]);
  return sw_point_text(mesh->nodes[node], mesh->dimension);
}

static long long tag_of(const sw_mesh *mesh, sw_cell_side at) {
  return mesh->cells[at.cell].tag;
}

static bool have_same_vertices(const sw_mesh *mesh, sw_index a, sw_index b) {
  int count = sw_shapes[mesh->cells[a].shape].vertex_count;
  int shared = 0;
  for (int v = 0; v < count && mesh->cells[a].shape == mesh->cells[b].shape; v++)
    for (int w = 0; w < count; w++)
      shared += sw_cell_vertex(mesh, a, v) == sw_cell_vertex(mesh, b, w);
  return shared == count;
}

static bool check_distinct(const sw_mesh *mesh, sw_cell_side a, sw_cell_side b, sw_error *error) {
  return !have_same_vertices(mesh, a.cell, b.cell) ||
         sw_fail(error, SW_BAD_INPUT,
                 "cells %lld and %lld, at %s, are duplicates: remove one of them", tag_of(mesh, a),
                 tag_of(mesh, b), place_of(mesh, a).text);
}

bool sw_sides_meet(sw_sides *sides, sw_cell_side a, sw_cell_side b, const uint8_t *corners,
                   bool mirroring, sw_error *error) {
  static const uint8_t in_order[SW_MAX_SIDE_VERTICES] = {0, 1, 2, 3};
  const sw_mesh *mesh = sides->draft->mesh;
  int count = sw_shapes[shape_side(mesh, a)->shape].vertex_count;
  bool twisted = count == 4 && corners[0] + corners[3] != 3;
  if (twisted ||
      (is_right_handed(sides, a, in_order) == is_right_handed(sides, b, corners)) != mirroring)
    return check_distinct(mesh, a, b, error) &&
           sw_fail(error, SW_BAD_INPUT,
                   "cells %lld and %lld overlap at their common face, at %s: the mesh is tangled "
                   "there, or covers that place twice",
                   tag_of(mesh, a), tag_of(mesh, b), place_of(mesh, a).text);
  sw_meeting *from_a = sw_meeting_at(sides, a);
  sw_meeting *from_b = sw_meeting_at(sides, b);
  from_a->cell = b.cell;
  from_a->side = (uint8_t)b.side;
  from_b->cell = a.cell;
  from_b->side = (uint8_t)a.side;
  for (int k = 0; k < count; k++) {
    from_a->corners[k] = corners[k];
    from_b->corners[corners[k]] = (uint8_t)k;
  }
  return true;
}

typedef struct {
  sw_index sorted[SW_MAX_SIDE_VERTICES];   /* descending, so that SW_NONE comes last */
  sw_index vertices[SW_MAX_SIDE_VERTICES]; /* by corner */
  sw_cell_side at;
} side_key;

static void sort_vertices(side_key *key) {
  for (int k = 0; k < SW_MAX_SIDE_VERTICES; k++) {
    int place = k;
    for (; place > 0 && key->sorted[place - 1] < key->vertices[k]; place--)
      key->sorted[place] = key->sorted[place - 1];
    key->sorted[place] = key->vertices[k];
  }
}

static side_key key_of(const sw_mesh *mesh, sw_cell_side at) {
  const sw_shape_side *side = shape_side(mesh, at);
  side_key key = {.vertices = {SW_NONE, SW_NONE, SW_NONE, SW_NONE}, .at = at};
  for (int k = 0; k < sw_shapes[side->shape].vertex_count; k++)
    key.vertices[k] = sw_cell_vertex(mesh, at.cell, side->vertices[k]);
  sort_vertices(&key);
  return key;
}

static int compare_keys(const void *a, const void *b) {
  const sw_index *first = ((const side_key *)a)->sorted;
  const sw_index *second = ((const side_key *)b)->sorted;
  int k = 1;
  while (k < SW_MAX_SIDE_VERTICES - 1 && first[k] == second[k])
    k++;
  return (first[k] > second[k]) - (first[k] < second[k]);
}

/* The sides that have each node as their highest, as SW_MAX_SIDES·cell + side. Marked sides are
 * among them as -1 - their index. */
typedef struct {
  int64_t *first; /* [node_count + 1], in entries */
  int32_t *entries;
} buckets;

static side_key key_of_entry(const sw_draft *draft, int32_t entry) {
  if (entry >= 0)
    return key_of(draft->mesh, (sw_cell_side){entry / SW_MAX_SIDES, entry % SW_MAX_SIDES});
  side_key key = {.at = {SW_NONE, -1 - entry}};
  memcpy(key.vertices, draft->marked[-1 - entry].vertices, sizeof key.vertices);
  sort_vertices(&key);
  return key;
}

/* Counts the buckets' entries, or stores them once there is room. */
static void deal(const sw_draft *draft, buckets *b) {
  const sw_mesh *mesh = draft->mesh;
  for (int32_t item = (int32_t)-draft->marked_count; item < mesh->cell_count; item++)
    for (int side = 0; side < (item < 0 ? 1 : sw_shapes[mesh->cells[item].shape].side_count);
         side++) {
      int32_t entry = item < 0 ? item : SW_MAX_SIDES * item + side;
      sw_index node = key_of_entry(draft, entry).sorted[0];
      if (b->entries)
        b->entries[b->first[node + 1]++] = entry;
      else
        b->first[node + 2]++;
    }
}

/* Deals with keys that all have the same vertices. Counts the marked ones that are no cell's side.
 */
static bool match_equals(sw_sides *sides, const side_key *keys, int64_t count, int64_t *stray_count,
                         sw_error *error) {
  sw_mesh *mesh = sides->draft->mesh;
  const side_key *found[3];
  int found_count = 0;
  int32_t label = 0;
  for (int64_t i = 0; i < count && found_count < 3; i++)
    if (keys[i].at.cell != SW_NONE)
      found[found_count++] = &keys[i];
    else
      label = sw_label_union(mesh, label, sides->draft->marked[keys[i].at.side].label, error);
  if (found_count == 3)
    return check_distinct(mesh, found[0]->at, found[1]->at, error) &&
           check_distinct(mesh, found[0]->at, found[2]->at, error) &&
           check_distinct(mesh, found[1]->at, found[2]->at, error) &&
           sw_fail(error, SW_BAD_INPUT,
                   "cells %lld, %lld and %lld all have the same face, at %s, and a face has room "
                   "for two: the mesh covers that place twice",
                   tag_of(mesh, found[0]->at), tag_of(mesh, found[1]->at),
                   tag_of(mesh, found[2]->at), place_of(mesh, found[0]->at).text);
  if (found_count == 0)
    *stray_count += count;
  else
    sw_meeting_at(sides, found[0]->at)->label = label;
  if (found_count < 2 || label == SW_NONE)
    return label != SW_NONE;
  uint8_t corners[SW_MAX_SIDE_VERTICES] = {0};
  for (int k = 0; k < SW_MAX_SIDE_VERTICES; k++)
    while (found[1]->vertices[corners[k]] != found[0]->vertices[k])
      corners[k]++;
  return sw_sides_meet(sides, found[0]->at, found[1]->at, corners, false, error);
}

static bool match_buckets(sw_sides *sides, const buckets *b, sw_error *error) {
  side_key *keys = NULL;
  int64_t capacity = 0;
  int64_t stray_count = 0;
  bool ok = true;
  for (sw_index node = 0; ok && node < sides->draft->mesh->node_count; node++) {
    int64_t count = b->first[node + 1] - b->first[node];
    ok = sw_reserve(&keys, &capacity, count + 1, sizeof *keys, error);
    if (!ok || !keys)
      break;
    for (int64_t i = 0; i < count; i++)
      keys[i] = key_of_entry(sides->draft, b->entries[b->first[node] + i]);
    qsort(keys, (size_t)count, sizeof *keys, compare_keys);
    for (int64_t start = 0, end = 0; ok && start < count; start = end) {
      while (end < count && compare_keys(&keys[start], &keys[end]) == 0)
        end++;
      ok = match_equals(sides, &keys[start], end - start, &stray_count, error);
    }
  }
  free(keys);
  if (ok && stray_count)
    sw_warn(sides->observer,
            "%lld boundary elements of the mesh's groups are not the side of any cell, so no "
            "condition applies to them",
            (long long)stray_count);
  return ok;
}

bool sw_sides_match(sw_sides *sides, sw_error *error) {
  sw_index node_count = sides->draft->mesh->node_count;
  buckets b = {sw_new(int64_t, (int64_t)node_count + 2, error), NULL};
  if (!b.first)
    return false;
  deal(sides->draft, &b);
  for (sw_index node = 0; node < node_count; node++)
    b.first[node + 2] += b.first[node + 1];
  b.entries = sw_new(int32_t, b.first[node_count + 1], error);
  if (b.entries)
    deal(sides->draft, &b);
  bool ok = b.entries && match_buckets(sides, &b, error);
  free(b.entries);
  free(b.first);
  return ok;
}
