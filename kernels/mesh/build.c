/* From a draft to a mesh. */
#include "kernels/mesh/contact.h"
#include "kernels/mesh/faces.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/sides.h"
#include "kernels/mesh/tree.h"
#include "kernels/mesh/validity.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

static void sort_simplex(sw_mesh *mesh, sw_index cell) {
  const double *x[4];
  int ends[4] = {0, 1, 2, 3};
  for (int v = 0; v <= mesh->dimension; v++)
    x[v] = mesh->nodes[sw_cell_vertex(mesh, cell, v)];
  sw_sort_by_rank(mesh->dimension + 1, x, ends);
  if (ends[0] != 0 || ends[1] != 1 || ends[2] != 2)
    sw_cell_renumber(mesh, cell, ends);
}

/* Nodes that no cell has do not count. */
static void find_bounds(sw_mesh *mesh) {
  sw_bounds all = sw_node_bounds(mesh, 0);
  for (sw_index cell = 1; cell < mesh->cell_count; cell++) {
    sw_bounds bounds = sw_node_bounds(mesh, cell);
    sw_bounds_extend(&all, bounds.lower);
    sw_bounds_extend(&all, bounds.upper);
  }
  memcpy(mesh->lower, all.lower, sizeof mesh->lower);
  memcpy(mesh->upper, all.upper, sizeof mesh->upper);
}

static bool prepare(sw_sides *sides, sw_error *error) {
  sw_mesh *mesh = sides->draft->mesh;
  if (mesh->cell_count == 0)
    return sw_fail(error, SW_BAD_INPUT, "the mesh has no cells");
  sides->mirrored = sw_new(bool, mesh->cell_count, error);
  sides->first = sw_new(int32_t, mesh->cell_count + 1, error);
  if (!sides->mirrored || !sides->first)
    return false;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    const sw_shape_info *info = &sw_shapes[mesh->cells[cell].shape];
    if (info->simplex)
      sort_simplex(mesh, cell);
    sides->first[cell + 1] = sides->first[cell] + info->side_count;
  }
  sides->meetings = sw_new(sw_meeting, sides->first[mesh->cell_count], error);
  if (!sides->meetings || !sw_check_cells(mesh, sides->mirrored, error))
    return false;
  for (int32_t i = 0; i < sides->first[mesh->cell_count]; i++)
    sides->meetings[i] = (sw_meeting){.cell = SW_NONE, .rotation = SW_NONE};
  find_bounds(mesh);
  return true;
}

/* Adds the face of a side, unless the side that it meets comes earlier. */
static bool add_face(const sw_sides *sides, sw_face_maker *maker, sw_cell_side at,
                     sw_error *error) {
  sw_mesh *mesh = maker->mesh;
  const sw_meeting *meeting = sw_meeting_at(sides, at);
  sw_face_plan plan = {{at.cell, meeting->cell},
                       {sw_side_map_whole(mesh->cells[at.cell].shape, at.side)},
                       meeting->label,
                       meeting->rotation};
  if (meeting->cell != SW_NONE) {
    const sw_meeting *other = sw_meeting_at(sides, (sw_cell_side){meeting->cell, meeting->side});
    if (other < meeting)
      return true;
    sw_side_map whole = sw_side_map_whole(mesh->cells[meeting->cell].shape, meeting->side);
    plan.maps[1] = sw_side_map_reordered(&whole, meeting->corners);
    plan.label = sw_label_union(mesh, plan.label, other->label, error);
  }
  return plan.label != SW_NONE && sw_face_add(maker, plan, error);
}

static bool make_faces(const sw_sides *sides, sw_error *error) {
  sw_mesh *mesh = sides->draft->mesh;
  sw_face_maker maker = {.mesh = mesh, .maps = {.key_size = sizeof(sw_side_map)}};
  bool ok = true;
  for (sw_cell_side at = {0}; ok && at.cell < mesh->cell_count; at.cell++)
    for (at.side = 0; ok && at.side < sw_shapes[mesh->cells[at.cell].shape].side_count; at.side++)
      ok = add_face(sides, &maker, at, error);
  return sw_faces_finish(&maker, error);
}

sw_mesh *sw_mesh_build(sw_draft *draft, const sw_observer *observer, sw_error *error) {
  if (!draft)
    return NULL;
  sw_mesh *mesh = NULL;
  sw_sides sides = {.draft = draft, .observer = observer};
  if (prepare(&sides, error) && sw_sides_match(&sides, error) && sw_sides_join(&sides, error) &&
      make_faces(&sides, error) && sw_check_contacts(&sides, error))
    mesh = sw_draft_take_mesh(draft);
  free(sides.meetings);
  free(sides.first);
  free(sides.mirrored);
  sw_draft_free(draft);
  return mesh;
}
