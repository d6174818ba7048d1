#include "estimators/classic.h"

#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

double sw_classic_eta(const sw_space *space, sw_index cell) {
  int p = space->cells[cell].degree;
  int d = space->mesh->dimension;
  return sw_shapes[space->mesh->cells[cell].shape].simplex ? p * (p + d - 1)
                                                           : d * (p + 1) * (p + 1);
}

/* 2d·volume / surface, which also serves cells that have no inscribed ball. */
static double inscribed_diameter(const sw_space *space, sw_index cell) {
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, cell);
  double surface = 0;
  for (int side = 0; side < sw_shapes[map.shape].side_count; side++) {
    sw_side_map whole = sw_side_map_whole(map.shape, side);
    const sw_rule *rule = &space->rules[whole.face_shape][map.affine ? 1 : map.order + 1];
    for (int q = 0; q < rule->count; q++) {
      double reference[3];
      sw_sample sample;
      sw_side_map_at(&whole, rule->points[q], reference);
      sw_sample_geometry(&map, side, reference, &sample);
      surface += rule->weights[q] * sample.area;
    }
  }
  return 2 * space->mesh->dimension * sw_cell_measure(space->mesh, cell) / surface;
}

double *sw_classic_nu(const sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double *diameters = sw_new(double, mesh->cell_count + 1, error);
  double *nu = diameters ? sw_new(double, mesh->face_count + 1, error) : NULL;
  if (nu) {
#pragma omp parallel for schedule(dynamic, 256)
    for (sw_index cell = 0; cell < mesh->cell_count; cell++)
      diameters[cell] = inscribed_diameter(space, cell);
    for (sw_index face = 0; face < mesh->face_count; face++) {
      const sw_side *sides = mesh->faces[face].sides;
      double first = diameters[sides[0].cell];
      nu[face] = sides[1].cell == SW_NONE ? 1 / first : 2 / fmin(first, diameters[sides[1].cell]);
    }
  }
  free(diameters);
  return nu;
}
