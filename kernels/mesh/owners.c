#include "kernels/mesh/owners.h"

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/graph.h"
#include "kernels/mesh/patches.h"
#include "kernels/mesh/tree.h"
#include "kernels/support/intern.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

typedef struct {
  float x[3]; /* from the mesh's lower corner, as shares of its diagonal */
  sw_index cell;
} centre;

static int compare_along(const void *a, const void *b, void *axis) {
  const centre *first = a;
  const centre *second = b;
  float gap = first->x[*(int *)axis] - second->x[*(int *)axis];
  return gap != 0 ? (gap > 0) - (gap < 0) : first->cell - second->cell;
}

/* Cuts across the longest axis, again and again, for the ranks from `first_rank` on. */
static void bisect(centre *centres, sw_index count, sw_cell_loads loads, int first_rank, int ranks,
                   int32_t *owners) {
  if (ranks == 1 || count <= 1) {
    for (sw_index i = 0; i < count; i++)
      owners[centres[i].cell] = first_rank;
    return;
  }
  sw_bounds bounds = {{1, 1, 1}, {0}};
  double total = 0;
  for (sw_index i = 0; i < count; i++) {
    sw_bounds_extend(&bounds, (const double[3]){centres[i].x[0], centres[i].x[1], centres[i].x[2]});
    total += sw_load_of_cell(loads, centres[i].cell);
  }
  int axis = sw_longest_axis(&bounds);
  qsort_r(centres, (size_t)count, sizeof *centres, compare_along, &axis);
  int lower_ranks = ranks / 2;
  double left = total * lower_ranks / ranks;
  sw_index lower = 0;
  while (lower < count && left > sw_load_of_cell(loads, centres[lower].cell) / 2)
    left -= sw_load_of_cell(loads, centres[lower++].cell);
  bisect(centres, lower, loads, first_rank, lower_ranks, owners);
  bisect(centres + lower, count - lower, loads, first_rank + lower_ranks, ranks - lower_ranks,
         owners);
}

static bool cut_by_planes(const sw_mesh *mesh, sw_cell_loads loads, int ranks, int32_t *owners,
                          sw_error *error) {
  centre *centres = sw_new(centre, mesh->cell_count, error);
  if (!centres)
    return false;
  double size = sw_distance(mesh->lower, mesh->upper);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    sw_bounds bounds = sw_node_bounds(mesh, cell);
    centres[cell].cell = cell;
    for (int i = 0; i < 3; i++)
      centres[cell].x[i] =
          (float)(((bounds.lower[i] + bounds.upper[i]) / 2 - mesh->lower[i]) / size);
  }
  bisect(centres, mesh->cell_count, loads, 0, ranks, owners);
  free(centres);
  return true;
}

static sw_index cut_face_count(const sw_mesh *mesh, const int32_t *owners) {
  sw_index count = 0;
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    count +=
        sw_face_side_count(face) == 2 && owners[face->sides[0].cell] != owners[face->sides[1].cell];
  return count;
}

/* Planes serve meshes too small for METIS, and on boxes they cut fewer faces than it does. */
int32_t *sw_choose_owners(const sw_mesh *whole, sw_cell_loads loads, int ranks, sw_error *error) {
  int32_t *by_planes = sw_new(int32_t, whole->cell_count, error);
  int32_t *by_graph = sw_new(int32_t, whole->cell_count, error);
  int balanced =
      by_graph && ranks > 1 ? sw_partition_graph(whole, loads, ranks, by_graph, error) : 0;
  if (!by_planes || !by_graph || !cut_by_planes(whole, loads, ranks, by_planes, error) ||
      sw_failed(error)) {
    free(by_planes);
    free(by_graph);
    return NULL;
  }
  bool graph_wins = balanced > 1 || (balanced == 1 && cut_face_count(whole, by_graph) <
                                                          cut_face_count(whole, by_planes));
  free(graph_wins ? by_planes : by_graph);
  return graph_wins ? by_graph : by_planes;
}

static int compare_ghosts(const void *a, const void *b) {
  const sw_ghost *first = a;
  const sw_ghost *second = b;
  if (first->holder != second->holder)
    return first->holder - second->holder;
  return first->owner != second->owner ? first->owner - second->owner : first->cell - second->cell;
}

void sw_sort_ghosts(sw_ghost *ghosts, int64_t count) {
  qsort(ghosts, (size_t)count, sizeof *ghosts, compare_ghosts);
}

/* Makes each member a ghost on the ranks of the others. */
static bool add_ghosts(sw_intern *ghosts, const sw_index *members, int64_t count,
                       const int32_t *owners, sw_error *error) {
  for (int64_t i = 0; i < count; i++) {
    int32_t holder = owners[members[i]];
    int64_t first = 0;
    while (owners[members[first]] != holder)
      first++;
    for (int64_t j = 0; first == i && j < count; j++)
      if (owners[members[j]] != holder &&
          sw_intern_add(ghosts, &(sw_ghost){holder, owners[members[j]], members[j]}, error) < 0)
        return false;
  }
  return true;
}

sw_ghost *sw_find_ghosts(const sw_mesh *whole, const int32_t *owners, int64_t *count,
                         sw_error *error) {
  sw_intern set = {.key_size = sizeof(sw_ghost)};
  sw_patches *patches = sw_patch_members(whole, error);
  bool ok = patches;
  for (sw_index p = 0; ok && p < patches->count; p++)
    ok = add_ghosts(&set, &patches->members[patches->first_member[p]],
                    patches->first_member[p + 1] - patches->first_member[p], owners, error);
  sw_patches_free(patches);
  *count = set.count;
  sw_ghost *ghosts = ok ? sw_new(sw_ghost, *count, error) : NULL;
  for (int64_t i = 0; ghosts && i < *count; i++)
    ghosts[i] = ((const sw_ghost *)set.keys)[i];
  if (ghosts)
    sw_sort_ghosts(ghosts, *count);
  sw_intern_clear(&set);
  return ghosts;
}
