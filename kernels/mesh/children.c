#include "kernels/mesh/children.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/lattice.h"

#include <string.h>

int sw_child_count(sw_shape shape) {
  return shape == SW_PYRAMID ? 10 : 1 << sw_shapes[shape].dimension;
}

/* What remains of each shape once a half-sized copy has gone from each of its vertices. */
static const sw_child inner_triangle = {SW_TRIANGLE, {{1, 1, 0}, {0, 1, 0}, {1, 0, 0}}};
static const sw_child inner_prisms[2] = {{SW_PRISM, {{1, 1, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 1}}},
                                         {SW_PRISM, {{1, 1, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 2}}}};
static const sw_child inner_of_pyramid[5] = {
    {SW_PYRAMID, {{1, 1, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}}},
    {SW_TET, {{1, 1, 0}, {1, 0, 0}, {0, 0, 1}, {1, 0, 1}}},
    {SW_TET, {{1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 1}}},
    {SW_TET, {{1, 1, 0}, {2, 1, 0}, {1, 0, 1}, {1, 1, 1}}},
    {SW_TET, {{1, 1, 0}, {1, 2, 0}, {0, 1, 1}, {1, 1, 1}}}};
static const uint8_t octahedron[3][2][3] = {
    {{1, 0, 0}, {0, 1, 1}}, {{0, 1, 0}, {1, 0, 1}}, {{0, 0, 1}, {1, 1, 0}}};

static void split_octahedron(int diagonal, sw_child *children) {
  for (int c = 0; c < 4; c++) {
    children[c].shape = SW_TET;
    memcpy(children[c].ends, octahedron[diagonal], sizeof octahedron[diagonal]);
    memcpy(children[c].ends[2], octahedron[(diagonal + 1) % 3][c % 2], 3);
    memcpy(children[c].ends[3], octahedron[(diagonal + 2) % 3][c / 2], 3);
  }
}

void sw_shape_children(sw_shape shape, int diagonal, sw_child *children) {
  const sw_shape_info *info = &sw_shapes[shape];
  for (int v = 0; v < info->vertex_count; v++) {
    children[v] = (sw_child){.shape = (uint8_t)shape};
    for (int end = 0; end <= info->dimension; end++)
      for (int i = 0; i < 3; i++)
        children[v].ends[end][i] = (uint8_t)(info->vertices[v][i] + (i + 1 == end));
  }
  sw_child *inner = &children[info->vertex_count];
  if (shape == SW_TRIANGLE)
    *inner = inner_triangle;
  else if (shape == SW_TET)
    split_octahedron(diagonal, inner);
  else if (shape == SW_PRISM)
    memcpy(inner, inner_prisms, sizeof inner_prisms);
  else if (shape == SW_PYRAMID)
    memcpy(inner, inner_of_pyramid, sizeof inner_of_pyramid);
}

static void place_end(const sw_cell_map *map, const uint8_t end[3], double x[3]) {
  sw_mapped_point point;
  sw_cell_map_at(map, (const double[3]){end[0] / 2.0, end[1] / 2.0, end[2] / 2.0}, &point);
  memcpy(x, point.x, sizeof point.x);
}

/* Any other choice flattens the cells from round to round. Rounding must not break a tie, or
 * congruent cells would split differently. */
static int shortest_diagonal(const sw_cell_map *map) {
  int best = 0;
  double lengths[3];
  for (int diagonal = 0; diagonal < 3; diagonal++) {
    double x[2][3];
    place_end(map, octahedron[diagonal][0], x[0]);
    place_end(map, octahedron[diagonal][1], x[1]);
    lengths[diagonal] = sw_distance(x[0], x[1]);
    if (lengths[diagonal] < (1 - 1e-6) * lengths[best])
      best = diagonal;
  }
  return best;
}

static void sort_ends(const sw_cell_map *map, sw_child *child) {
  int count = sw_shapes[child->shape].vertex_count;
  double x[4][3];
  int order[4] = {0, 1, 2, 3};
  for (int end = 0; end < count; end++)
    place_end(map, child->ends[end], x[end]);
  sw_sort_by_rank(count, (const double *[4]){x[0], x[1], x[2], x[3]}, order);
  sw_child unsorted = *child;
  for (int end = 0; end < count; end++)
    memcpy(child->ends[end], unsorted.ends[order[end]], sizeof child->ends[end]);
}

void sw_cell_children(const sw_cell_map *map, sw_child *children) {
  sw_shape_children(map->shape, map->shape == SW_TET ? shortest_diagonal(map) : 0, children);
  for (int c = 0; c < sw_child_count(map->shape); c++)
    if (sw_shapes[children[c].shape].simplex)
      sort_ends(map, &children[c]);
}

void sw_child_to_parent(const sw_child *child, const double in_child[3], double in_parent[3]) {
  for (int i = 0; i < 3; i++) {
    double twice = child->ends[0][i];
    for (int r = 0; r < sw_shapes[child->shape].dimension; r++)
      twice += in_child[r] * (child->ends[r + 1][i] - child->ends[0][i]);
    in_parent[i] = twice / 2;
  }
}

/* The side of the reference cell that a face lies within, or SW_NONE. All the numbers are dyadic,
 * so the tests are exact. */
static int side_holding(const sw_shape_info *info, const sw_side_map *map) {
  unsigned holding = ~0U;
  for (int k = 0; k < sw_shapes[map->face_shape].vertex_count; k++) {
    double corner[3];
    sw_side_map_corner(map, k, corner);
    for (int s = 0; s < info->side_count; s++) {
      double beyond = 0;
      for (int i = 0; i < 3; i++)
        beyond +=
            info->sides[s].normal[i] * (corner[i] - info->vertices[info->sides[s].vertices[0]][i]);
      if (beyond > 0)
        return SW_NONE;
      holding &= ~((unsigned)(beyond < 0) << s);
    }
  }
  int side = __builtin_ctz(holding);
  return side < info->side_count ? side : SW_NONE;
}

bool sw_child_take_face(const sw_child *child, sw_side_map *map) {
  const sw_shape_info *info = &sw_shapes[child->shape];
  double matrix[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  double inverse[3][3];
  for (int r = 0; r < info->dimension; r++)
    for (int i = 0; i < 3; i++)
      matrix[i][r] = (child->ends[r + 1][i] - child->ends[0][i]) / 2.0;
  sw_invert_matrix(matrix, inverse);
  sw_side_map taken = {.share = map->share * (1 << (info->dimension - 1)),
                       .face_shape = map->face_shape};
  for (int r = 0; r < 3; r++)
    for (int i = 0; i < 3; i++) {
      taken.origin[r] += inverse[r][i] * (map->origin[i] - child->ends[0][i] / 2.0);
      taken.axes[0][r] += inverse[r][i] * map->axes[0][i];
      taken.axes[1][r] += inverse[r][i] * map->axes[1][i];
    }
  taken.side = side_holding(info, &taken);
  if (taken.side != SW_NONE)
    *map = taken;
  return taken.side != SW_NONE;
}
