#include "kernels/mesh/faces.h"

#include "kernels/mesh/lattice.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

sw_side_map sw_side_map_part(const sw_side_map *map, const double *const corners[3]) {
  sw_side_map part = *map;
  sw_side_map_at(map, corners[0], part.origin);
  for (int axis = 0; axis < sw_shapes[map->face_shape].dimension; axis++) {
    sw_side_map_at(map, corners[axis + 1], part.axes[axis]);
    for (int i = 0; i < 3; i++)
      part.axes[axis][i] -= part.origin[i];
  }
  return part;
}

sw_side_map sw_side_map_reordered(const sw_side_map *map, const uint8_t *corners) {
  const sw_shape_info *face = &sw_shapes[map->face_shape];
  const double *points[3] = {face->centre, face->centre, face->centre};
  for (int k = 0; k <= face->dimension; k++)
    points[k] = face->vertices[corners[k]];
  return sw_side_map_part(map, points);
}

void sw_side_map_corner(const sw_side_map *map, int corner, double reference[3]) {
  sw_side_map_at(map, sw_shapes[map->face_shape].vertices[corner], reference);
}

/* The corner of a whole side's map that is at one of the cell's vertices. */
static uint8_t corner_at(const sw_side_map *map, const double vertex[3]) {
  uint8_t corner = (uint8_t)(sw_shapes[map->face_shape].vertex_count - 1);
  for (; corner > 0; corner--) {
    double at[3];
    sw_side_map_corner(map, corner, at);
    if (at[0] == vertex[0] && at[1] == vertex[1] && at[2] == vertex[2])
      break;
  }
  return corner;
}

/* The order of the face's corners that follows the first cell's vertices, or their ranks. */
static void order_corners(const sw_mesh *mesh, const sw_face_plan *plan, uint8_t *corners) {
  const sw_shape_info *info = &sw_shapes[mesh->cells[plan->cells[0]].shape];
  const sw_shape_side *side = &info->sides[plan->maps[0].side];
  int count = sw_shapes[side->shape].vertex_count;
  int vertices[SW_MAX_SIDE_VERTICES] = {0};
  for (int k = 0; k < count; k++)
    vertices[k] = side->vertices[k];
  bool faces_triangle =
      plan->cells[1] != SW_NONE && mesh->cells[plan->cells[1]].shape == SW_TRIANGLE;
  if (!info->simplex && (side->shape == SW_TRIANGLE || faces_triangle)) {
    const double *x[SW_MAX_VERTICES] = {0};
    for (int k = 0; k < count; k++)
      x[vertices[k]] = mesh->nodes[sw_cell_vertex(mesh, plan->cells[0], vertices[k])];
    sw_sort_by_rank(count, x, vertices);
  }
  for (int k = 0; k < count; k++)
    corners[k] = corner_at(&plan->maps[0], info->vertices[vertices[k]]);
}

bool sw_face_add(sw_face_maker *maker, sw_face_plan plan, sw_error *error) {
  sw_mesh *mesh = maker->mesh;
  if (plan.maps[0].share < 1)
    plan = (sw_face_plan){{plan.cells[1], plan.cells[0]},
                          {plan.maps[1], plan.maps[0]},
                          plan.label,
                          plan.rotation == SW_NONE ? SW_NONE : plan.rotation ^ 1};
  uint8_t corners[SW_MAX_SIDE_VERTICES] = {0};
  order_corners(mesh, &plan, corners);
  sw_face face = {{{plan.cells[0], 0}, {plan.cells[1], 0}}, plan.label, plan.rotation};
  for (int s = 0; s < 2 && plan.cells[s] != SW_NONE; s++) {
    sw_side_map map = sw_side_map_reordered(&plan.maps[s], corners);
    for (int i = 0; i < 3; i++) { /* no negative zeros in a key */
      map.origin[i] += 0.0;
      map.axes[0][i] += 0.0;
      map.axes[1][i] += 0.0;
    }
    face.sides[s].map = sw_intern_add(&maker->maps, &map, error);
    if (face.sides[s].map < 0)
      return false;
  }
  if (!sw_reserve(&mesh->faces, &maker->capacity, mesh->face_count + 1, sizeof face, error))
    return false;
  mesh->faces[mesh->face_count++] = face;
  return true;
}

bool sw_faces_finish(sw_face_maker *maker, sw_error *error) {
  maker->mesh->side_maps = maker->maps.keys;
  maker->mesh->side_map_count = maker->maps.count;
  maker->maps.keys = NULL;
  sw_intern_clear(&maker->maps);
  return !sw_failed(error) && sw_list_cell_faces(maker->mesh, error);
}

static int64_t side_key(const sw_mesh *mesh, sw_cell_face at) {
  int32_t map = sw_own_side(mesh, at).map;
  return (int64_t)mesh->side_maps[map].side * mesh->side_map_count + map;
}

static int compare_sides(const void *a, const void *b, void *mesh) {
  int64_t first = side_key(mesh, *(const sw_cell_face *)a);
  int64_t second = side_key(mesh, *(const sw_cell_face *)b);
  return (first > second) - (first < second);
}

bool sw_list_cell_faces(sw_mesh *mesh, sw_error *error) {
  free(mesh->first_cell_face);
  free(mesh->cell_faces);
  mesh->cell_faces = NULL;
  int64_t *first = mesh->first_cell_face = sw_new(int64_t, mesh->cell_count + 2, error);
  if (!first)
    return false;
  for (sw_index f = 0; f < mesh->face_count; f++)
    for (int s = 0; s < sw_face_side_count(&mesh->faces[f]); s++)
      first[mesh->faces[f].sides[s].cell + 2]++;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    first[cell + 2] += first[cell + 1];
  mesh->cell_faces = sw_new(sw_cell_face, first[mesh->cell_count + 1], error);
  if (!mesh->cell_faces)
    return false;
  for (sw_index f = 0; f < mesh->face_count; f++)
    for (int s = 0; s < sw_face_side_count(&mesh->faces[f]); s++)
      mesh->cell_faces[first[mesh->faces[f].sides[s].cell + 1]++] =
          (sw_cell_face){s == 1, f & INT32_MAX / 2};
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    qsort_r(&mesh->cell_faces[first[cell]], (size_t)(first[cell + 1] - first[cell]),
            sizeof *mesh->cell_faces, compare_sides, mesh);
  return true;
}
