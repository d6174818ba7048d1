#include "solver/incident/rim.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/lattice.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

bool sw_face_lets_in(const sw_space *space, const sw_face *face) {
  if (sw_face_rim_side(space->mesh, face) == SW_NONE)
    return false;
  return sw_face_side_count(face) == 2 ||
         (space->conditions[face->label] == SW_ABSORBING &&
          !(space->medium.walls && space->medium.walls[face->label]));
}

/* Marks the vertices of a side, or counts those that are marked. */
static int visit_vertices(const sw_mesh *mesh, sw_side side, bool mark, bool *marks) {
  const sw_shape_side *own =
      &sw_shapes[mesh->cells[side.cell].shape].sides[mesh->side_maps[side.map].side];
  int count = 0;
  for (int k = 0; k < sw_shapes[own->shape].vertex_count; k++)
    count += marks[sw_cell_vertex(mesh, side.cell, own->vertices[k])] |= mark;
  return count;
}

bool sw_rim_init(sw_rim *rim, const sw_space *space, bool all_walls, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  bool *marks = sw_new(bool, mesh->node_count, error);
  int64_t capacity = 0;
  *rim = (sw_rim){.space = space};
  sw_reserve(&rim->faces, &capacity, 1, sizeof(sw_rim_face), error);
  for (const sw_face *face = mesh->faces; marks && face < mesh->faces + mesh->face_count; face++)
    if (sw_face_lets_in(space, face))
      visit_vertices(mesh, face->sides[sw_face_rim_side(mesh, face)], true, marks);
  for (int64_t k = 0; marks && k < mesh->first_cell_face[sw_inner_count(mesh)]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    sw_side side = sw_own_side(mesh, mesh->cell_faces[k]);
    bool wall = !sw_face_lets_in(space, face);
    if (sw_face_rim_side(mesh, face) == SW_NONE ||
        (wall && !all_walls && visit_vertices(mesh, side, false, marks) < mesh->dimension - 1) ||
        !sw_reserve(&rim->faces, &capacity, rim->count + 1, sizeof(sw_rim_face), error))
      continue;
    sw_rim_face *own = &rim->faces[rim->count++];
    *own = (sw_rim_face){side.cell, face, &mesh->side_maps[side.map], .wall = wall};
    sw_cell_map map;
    sw_mapped_point centre;
    sw_cell_map_init(&map, mesh, side.cell);
    sw_side_centre(&map, own->map->side, &centre, own->normal);
    memcpy(own->centre, centre.x, sizeof own->centre);
  }
  free(marks);
  return !sw_failed(error);
}

void sw_rim_corner(const sw_rim *rim, const sw_rim_face *face, int corner, double reference[3],
                   double x[3]) {
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, rim->space->mesh, face->cell);
  sw_side_map_corner(face->map, corner, reference);
  sw_cell_map_at(&map, reference, &point);
  memcpy(x, point.x, sizeof point.x);
}
