#include "kernels/space/shore.h"

#include "kernels/space/sample.h"

#include <math.h>

unsigned sw_shore_sides(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  unsigned sides = 0;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
    if (sw_face_is_shore(space, mesh->cell_faces[k].face))
      sides |= 1U << mesh->side_maps[sw_own_side(mesh, mesh->cell_faces[k]).map].side;
  return sides;
}

void sw_shore_factors(const sw_space *space, sw_index face, int side, double *factors) {
  sw_side own = space->mesh->faces[face].sides[side];
  const sw_side_map *side_map = &space->mesh->side_maps[own.map];
  const sw_rule *rule = sw_face_rule(space, face);
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, own.cell);
  for (int q = 0; q < rule->count; q++) {
    double reference[3];
    sw_sample sample;
    sw_side_map_at(side_map, rule->points[q], reference);
    sw_sample_geometry(&map, side_map->side, reference, &sample);
    double root = sqrt(rule->weights[q] * sample.area * side_map->share);
    for (int a = 0; a < sw_cell_components(space, own.cell); a++)
      *factors++ = space->cells[own.cell].fluid ? root : -root * sample.normal[a];
  }
}
