#include "kernels/mesh/validity.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/lattice.h"

#include <math.h>
#include <string.h>

typedef enum { SOUND, OUT_OF_RANGE, DEGENERATE, TANGLED } verdict;

/* Far beyond any unit of length, and such that volumes and their squares stay within a double. */
static const double LARGEST_COORDINATE = 1e30;

static bool is_in_range(const sw_mesh *mesh, const sw_cell *cell) {
  for (int n = 0, count = sw_basis_size(cell->shape, cell->order); n < count; n++)
    for (int i = 0; i < 3; i++)
      if (!(fabs(mesh->nodes[mesh->cell_nodes[cell->first_node + n]][i]) <= LARGEST_COORDINATE))
        return false;
  return true;
}

static bool has_repeated_vertex(const sw_mesh *mesh, sw_index cell) {
  const double *x[SW_MAX_VERTICES];
  for (int v = 0; v < sw_shapes[mesh->cells[cell].shape].vertex_count; v++) {
    x[v] = mesh->nodes[sw_cell_vertex(mesh, cell, v)];
    for (int w = 0; w < v; w++)
      if (x[v][0] == x[w][0] && x[v][1] == x[w][1] && x[v][2] == x[w][2])
        return true;
  }
  return false;
}

/* Whether the Jacobian's columns are dependent, as far as the coordinates can tell. */
static bool is_flat(const sw_mapped_point *point, int dimension) {
  double product = 1;
  double shortest = INFINITY;
  for (int r = 0; r < dimension; r++) {
    const double column[3] = {point->jacobian[0][r], point->jacobian[1][r], point->jacobian[2][r]};
    double length = sw_distance(column, (const double[3]){0});
    product *= length;
    shortest = fmin(shortest, length);
  }
  return !(shortest * LARGEST_COORDINATE > 1 &&
           fabs(point->determinant) > product * (1e-12 + sw_rounding_at(point->x) / shortest));
}

/* The point with the least det J so far, as a share of that at the centre. */
typedef struct {
  const sw_cell_map *map;
  double central, least, most;
  double at[3];
} search;

static bool try_point(search *s, const double reference[3]) {
  sw_mapped_point point;
  sw_cell_map_at(s->map, reference, &point);
  s->most = fmax(s->most, point.determinant / s->central);
  if (point.determinant / s->central >= s->least)
    return false;
  s->least = point.determinant / s->central;
  memcpy(s->at, reference, sizeof s->at);
  return true;
}

static bool try_neighbours(search *s, double step) {
  int dimension = sw_shapes[s->map->shape].dimension;
  for (int direction = 0; direction < (dimension == 3 ? 27 : 3 * (2 * dimension - 1));
       direction++) {
    double trial[3] = {0};
    for (int r = 0, digits = direction; r < dimension; r++, digits /= 3)
      trial[r] = s->at[r] + step * (digits % 3 - 1);
    if (sw_shape_excess(s->map->shape, trial) <= 1e-12 && try_point(s, trial))
      return true;
  }
  return false;
}

/* Samples det J, and follows it downhill from the worst sample unless all are alike. Zero
 * itself passes, for a quadrilateral with a straight angle is usable. */
static bool is_tangled(const sw_cell_map *map, double central) {
  enum { FINEST = 2 * SW_MAX_GEOMETRY_ORDER };
  int places[(FINEST + 1) * (FINEST + 1) * (FINEST + 1)][3];
  int order = map->order == 1 ? 1 : 2 * map->order;
  search s = {.map = map, .central = central, .least = INFINITY};
  for (int n = 0, count = sw_lattice_places(map->shape, order, places); n < count; n++)
    try_point(&s, (const double[3]){(double)places[n][0] / order, (double)places[n][1] / order,
                                    (double)places[n][2] / order});
  double step = 0.5 / order;
  for (int round = 0; round < 100 && step > 1e-3 && s.least < 0.3 * s.most; round++)
    if (!try_neighbours(&s, step))
      step /= 2;
  return s.least < -1e-8;
}

static verdict judge(const sw_mesh *mesh, sw_index cell, bool *mirrored) {
  if (!is_in_range(mesh, &mesh->cells[cell]))
    return OUT_OF_RANGE;
  if (has_repeated_vertex(mesh, cell))
    return DEGENERATE;
  sw_cell_map map;
  sw_mapped_point centre;
  sw_cell_map_init(&map, mesh, cell);
  sw_cell_map_at(&map, sw_shapes[map.shape].centre, &centre);
  *mirrored = centre.determinant < 0;
  if (is_flat(&centre, mesh->dimension))
    return map.affine ? DEGENERATE : TANGLED;
  return !map.affine && is_tangled(&map, centre.determinant) ? TANGLED : SOUND;
}

bool sw_check_cells(const sw_mesh *mesh, bool *mirrored, sw_error *error) {
  sw_index first = mesh->cell_count;
  sw_index bad_count = 0;
#pragma omp parallel for schedule(dynamic, 512) reduction(min : first) reduction(+ : bad_count)
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    bool unused = false;
    if (judge(mesh, cell, mirrored ? &mirrored[cell] : &unused) != SOUND) {
      first = cell < first ? cell : first;
      bad_count++;
    }
  }
  if (bad_count == 0)
    return true;
  static const char *const faults[] = {
      [OUT_OF_RANGE] = "has a coordinate that is not a number, or is beyond 1e30",
      [DEGENERATE] =
          "is degenerate: it is flat, has two vertices in one place, or is too small for "
          "its coordinates to resolve",
      [TANGLED] = "is tangled: its Jacobian changes sign. Check the order of its nodes; for curved "
                  "cells, try a finer mesh or Gmsh's Mesh.HighOrderOptimize"};
  const sw_cell *cell = &mesh->cells[first];
  bool unused = false;
  sw_error_set(error, SW_BAD_INPUT, "cell %lld, the %s at %s, %s", (long long)cell->tag,
               sw_shapes[cell->shape].name,
               sw_point_text(mesh->nodes[mesh->cell_nodes[cell->first_node]], mesh->dimension).text,
               faults[judge(mesh, first, &unused)]);
  if (bad_count > 1)
    sw_error_prefix(error, "%d cells are unusable; the first is this: ", bad_count);
  return false;
}
