#include "kernels/mesh/mesh.h"

#include <stdlib.h>

void sw_mesh_free(sw_mesh *mesh) {
  if (!mesh)
    return;
  for (int32_t g = 0; g < mesh->group_count; g++)
    free(mesh->groups[g].name);
  for (int32_t l = 0; l < mesh->label_count; l++)
    free(mesh->labels[l].groups);
  for (int l = 0; l < mesh->link_count; l++) {
    free(mesh->links[l].send);
    free(mesh->links[l].receive);
  }
  free(mesh->nodes);
  free(mesh->cells);
  free(mesh->cell_nodes);
  free(mesh->faces);
  free(mesh->first_cell_face);
  free(mesh->cell_faces);
  free(mesh->side_maps);
  free(mesh->rotations);
  free(mesh->groups);
  free(mesh->labels);
  free(mesh->links);
  free(mesh);
}

static int compare_global(const void *global, const void *cell) {
  int64_t order = *(const int64_t *)global - ((const sw_cell *)cell)->global;
  return (order > 0) - (order < 0);
}

sw_index sw_find_cell(const sw_mesh *mesh, int64_t global) {
  const sw_cell *owned =
      bsearch(&global, mesh->cells, (size_t)mesh->owned_count, sizeof(sw_cell), compare_global);
  for (sw_index cell = mesh->owned_count; !owned && cell < mesh->cell_count; cell++)
    if (mesh->cells[cell].global == global)
      return cell;
  return owned ? (sw_index)(owned - mesh->cells) : SW_NONE;
}
