#include "kernels/mesh/heights.h"

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/tree.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

typedef double *point_entry;

static int by_x(const void *a, const void *b) {
  double first = **(const point_entry *)a, second = **(const point_entry *)b;
  return (first > second) - (first < second);
}

/* Newton's method, on the face's own coordinates. */
static double height_on(const sw_cell_map *map, const sw_side_map *side, int up,
                        const double x[3]) {
  double at[3] = {0};
  for (int a = 0; a < up; a++)
    at[a] = sw_shapes[side->face_shape].centre[a];
  for (int round = 0; round < 20; round++) {
    double reference[3], slopes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, inverse[3][3], moved = 0;
    sw_mapped_point point;
    sw_side_map_at(side, at, reference);
    sw_cell_map_at(map, reference, &point);
    for (int k = 0; k < up * up; k++) {
      slopes[k / up][k % up] = 0;
      for (int r = 0; r < 3; r++)
        slopes[k / up][k % up] += point.jacobian[k / up][r] * side->axes[k % up][r];
    }
    if (!(fabs(sw_invert_matrix(slopes, inverse)) > 1e-9 * pow(sw_cell_width(map), up)))
      break;
    for (int k = 0; k < up * up; k++) {
      double step = inverse[k / up][k % up] * (x[k % up] - point.x[k % up]);
      at[k / up] += step;
      moved += fabs(step);
    }
    if (round > 0 && moved < 1e-9)
      return up == 0 || sw_shape_excess((sw_shape)side->face_shape, at) < 1e-7 ? point.x[up]
                                                                               : -INFINITY;
  }
  return -INFINITY;
}

static void raise_points(const sw_mesh *mesh, sw_side side, const point_entry *sorted,
                         int64_t count) {
  int up = mesh->dimension - 1;
  sw_bounds bounds = sw_cell_bounds(mesh, side.cell);
  double slack = 1e-6 * sw_distance(bounds.lower, bounds.upper);
  int64_t first = 0;
  for (int64_t end = count; up > 0 && first < end;) {
    int64_t middle = (first + end) / 2;
    if (sorted[middle][0] < bounds.lower[0] - slack)
      first = middle + 1;
    else
      end = middle;
  }
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, side.cell);
  for (int64_t k = first; k < count && (up == 0 || sorted[k][0] <= bounds.upper[0] + slack); k++)
    if (up < 2 ||
        (sorted[k][1] >= bounds.lower[1] - slack && sorted[k][1] <= bounds.upper[1] + slack))
      sorted[k][up] =
          fmax(sorted[k][up], height_on(&map, &mesh->side_maps[side.map], up, sorted[k]));
}

bool sw_mesh_heights(const sw_mesh *mesh, int64_t count, double (*points)[3], sw_error *error) {
  point_entry *sorted = sw_new(point_entry, count, error);
  if (sw_comm_agree(mesh->comm, error) && sorted) {
    for (int64_t k = 0; k < count; k++) {
      sorted[k] = points[k];
      points[k][mesh->dimension - 1] = -INFINITY;
    }
    qsort(sorted, (size_t)count, sizeof *sorted, by_x);
    for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
      int rim = sw_face_rim_side(mesh, face);
      if (rim != SW_NONE && face->sides[rim].cell < mesh->owned_count)
        raise_points(mesh, face->sides[rim], sorted, count);
    }
    sw_comm_reduce(mesh->comm, SW_MAX, points[0], 3 * count);
  }
  free(sorted);
  return !sw_failed(error);
}
