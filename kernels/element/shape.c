#include "kernels/element/shape.h"

#include <math.h>

const sw_shape_info sw_shapes[SW_SHAPE_COUNT] = {
    [SW_POINT] = {.name = "point", .vertex_count = 1, .measure = 1},
    [SW_LINE] = {.name = "line",
                 .dimension = 1,
                 .vertex_count = 2,
                 .side_count = 2,
                 .tensor = true,
                 .measure = 1,
                 .centre = {0.5},
                 .vertices = {{0}, {1}},
                 .sides = {{SW_POINT, {0}, {-1}}, {SW_POINT, {1}, {1}}}},
    [SW_TRIANGLE] = {.name = "triangle",
                     .dimension = 2,
                     .vertex_count = 3,
                     .side_count = 3,
                     .simplex = true,
                     .measure = 0.5,
                     .centre = {1.0 / 3, 1.0 / 3},
                     .vertices = {{0, 0}, {1, 0}, {0, 1}},
                     .sides = {{SW_LINE, {1, 2}, {2, 2}},
                               {SW_LINE, {0, 2}, {-2, 0}},
                               {SW_LINE, {0, 1}, {0, -2}}}},
    [SW_QUAD] = {.name = "quad",
                 .dimension = 2,
                 .vertex_count = 4,
                 .side_count = 4,
                 .tensor = true,
                 .measure = 1,
                 .centre = {0.5, 0.5},
                 .vertices = {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
                 .sides = {{SW_LINE, {0, 2}, {-1, 0}},
                           {SW_LINE, {1, 3}, {1, 0}},
                           {SW_LINE, {0, 1}, {0, -1}},
                           {SW_LINE, {2, 3}, {0, 1}}}},
    [SW_TET] = {.name = "tet",
                .dimension = 3,
                .vertex_count = 4,
                .side_count = 4,
                .simplex = true,
                .measure = 1.0 / 6,
                .centre = {0.25, 0.25, 0.25},
                .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                .sides = {{SW_TRIANGLE, {1, 2, 3}, {3, 3, 3}},
                          {SW_TRIANGLE, {0, 2, 3}, {-3, 0, 0}},
                          {SW_TRIANGLE, {0, 1, 3}, {0, -3, 0}},
                          {SW_TRIANGLE, {0, 1, 2}, {0, 0, -3}}}},
    [SW_HEX] = {.name = "hex",
                .dimension = 3,
                .vertex_count = 8,
                .side_count = 6,
                .tensor = true,
                .measure = 1,
                .centre = {0.5, 0.5, 0.5},
                .vertices = {{0, 0, 0},
                             {1, 0, 0},
                             {0, 1, 0},
                             {1, 1, 0},
                             {0, 0, 1},
                             {1, 0, 1},
                             {0, 1, 1},
                             {1, 1, 1}},
                .sides = {{SW_QUAD, {0, 2, 4, 6}, {-1, 0, 0}},
                          {SW_QUAD, {1, 3, 5, 7}, {1, 0, 0}},
                          {SW_QUAD, {0, 1, 4, 5}, {0, -1, 0}},
                          {SW_QUAD, {2, 3, 6, 7}, {0, 1, 0}},
                          {SW_QUAD, {0, 1, 2, 3}, {0, 0, -1}},
                          {SW_QUAD, {4, 5, 6, 7}, {0, 0, 1}}}},
    [SW_PRISM] = {.name = "prism",
                  .dimension = 3,
                  .vertex_count = 6,
                  .side_count = 5,
                  .measure = 0.5,
                  .centre = {1.0 / 3, 1.0 / 3, 0.5},
                  .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                  .sides = {{SW_QUAD, {1, 2, 4, 5}, {2, 2, 0}},
                            {SW_QUAD, {0, 2, 3, 5}, {-2, 0, 0}},
                            {SW_QUAD, {0, 1, 3, 4}, {0, -2, 0}},
                            {SW_TRIANGLE, {0, 1, 2}, {0, 0, -1}},
                            {SW_TRIANGLE, {3, 4, 5}, {0, 0, 1}}}},
    [SW_PYRAMID] = {.name = "pyramid",
                    .dimension = 3,
                    .vertex_count = 5,
                    .side_count = 5,
                    .measure = 1.0 / 3,
                    .centre = {0.375, 0.375, 0.25},
                    .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}},
                    .sides = {{SW_TRIANGLE, {0, 2, 4}, {-1.5, 0, 0}},
                              {SW_TRIANGLE, {1, 3, 4}, {1.5, 0, 1.5}},
                              {SW_TRIANGLE, {0, 1, 4}, {0, -1.5, 0}},
                              {SW_TRIANGLE, {2, 3, 4}, {0, 1.5, 1.5}},
                              {SW_QUAD, {0, 1, 2, 3}, {0, 0, -3}}}},
};

sw_side_map sw_side_map_whole(sw_shape shape, int side) {
  const sw_shape_info *info = &sw_shapes[shape];
  const int *corners = info->sides[side].vertices;
  sw_side_map map = {.share = 1, .side = side, .face_shape = (int)info->sides[side].shape};
  for (int i = 0; i < 3; i++) {
    map.origin[i] = info->vertices[corners[0]][i];
    for (int axis = 0; axis < info->dimension - 1; axis++)
      map.axes[axis][i] = info->vertices[corners[axis + 1]][i] - map.origin[i];
  }
  return map;
}

void sw_side_map_at(const sw_side_map *map, const double face_point[3], double cell_point[3]) {
  for (int i = 0; i < 3; i++)
    cell_point[i] =
        map->origin[i] + face_point[0] * map->axes[0][i] + face_point[1] * map->axes[1][i];
}

double sw_shape_excess(sw_shape shape, const double point[3]) {
  const sw_shape_info *info = &sw_shapes[shape];
  double excess = -INFINITY;
  for (int s = 0; s < info->side_count; s++) {
    const sw_shape_side *side = &info->sides[s];
    double along = 0;
    double length_squared = 0;
    for (int i = 0; i < 3 && i < info->dimension; i++) {
      along += side->normal[i] * (point[i] - info->vertices[side->vertices[0]][i]);
      length_squared += side->normal[i] * side->normal[i];
    }
    if (isnan(along))
      return INFINITY;
    excess = fmax(excess, along / sqrt(length_squared));
  }
  return excess;
}

int sw_shape_lattice(sw_shape shape, int order, double (*points)[3]) {
  int dimension = sw_shapes[shape].dimension;
  int count = 0;
  for (int k = 0; k <= (dimension > 2 ? order : 0); k++)
    for (int j = 0; j <= (dimension > 1 ? order : 0); j++)
      for (int i = 0; i <= (dimension > 0 ? order : 0); i++) {
        double point[3] = {(double)i / order, (double)j / order, (double)k / order};
        if (sw_shape_excess(shape, point) > 1e-9)
          continue;
        for (int axis = 0; axis < 3; axis++)
          points[count][axis] = point[axis];
        count++;
      }
  return count;
}

sw_shape sw_shape_with(int dimension, int vertex_count) {
  sw_shape shape = SW_POINT;
  while (shape < SW_SHAPE_COUNT &&
         (sw_shapes[shape].dimension != dimension || sw_shapes[shape].vertex_count != vertex_count))
    shape++;
  return shape;
}
