#include "kernels/mesh/split.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/geometry.h"

#include <stdlib.h>

static bool is_periodic(const sw_mesh *mesh, const sw_face *face) {
  sw_mapped_point centres[2];
  double thickness = 0;
  for (int s = 0; s < 2; s++) {
    sw_cell_map map;
    sw_cell_map_init(&map, mesh, face->sides[s].cell);
    thickness =
        sw_side_centre(&map, mesh->side_maps[face->sides[s].map].side, &centres[s], (double[3]){0});
  }
  return face->rotation != SW_NONE || sw_distance(centres[0].x, centres[1].x) > thickness / 4;
}

bool sw_mesh_split(sw_mesh *mesh, const bool *labels, sw_error *error) {
  sw_mesh before = *mesh;
  sw_face_maker maker = {.mesh = mesh, .maps = {.key_size = sizeof(sw_side_map)}};
  mesh->faces = NULL;
  mesh->face_count = 0;
  for (const sw_face *face = before.faces;
       face < before.faces + before.face_count && !sw_failed(error); face++) {
    int count = sw_face_side_count(face);
    bool parts = count == 2 && labels[face->label] && !is_periodic(&before, face) &&
                 mesh->cells[face->sides[0].cell].beyond == mesh->cells[face->sides[1].cell].beyond;
    sw_face_plan plan = {{SW_NONE, SW_NONE}, .label = face->label, .rotation = face->rotation};
    for (int s = 0; s < count; s++) {
      plan.cells[parts ? 0 : s] = face->sides[s].cell;
      plan.maps[parts ? 0 : s] = before.side_maps[face->sides[s].map];
      if (parts || s == count - 1)
        sw_face_add(&maker, plan, error);
    }
  }
  free(before.faces);
  free(before.side_maps);
  return sw_faces_finish(&maker, error);
}
