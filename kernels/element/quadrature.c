#include "kernels/element/quadrature.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

void sw_gauss_points(int count, int alpha, double *points, double *weights) {
  for (int i = 0; i < count; i++) {
    points[i] = sw_gauss_table[alpha][count][i][0];
    weights[i] = sw_gauss_table[alpha][count][i][1];
  }
}

/* Collapsing a cube onto the shape shrinks each axis by (1 - t) for some of the later axes t. */
static bool shrinks(sw_shape shape, int axis, int later_axis) {
  if (axis >= later_axis || sw_shapes[shape].tensor)
    return false;
  return sw_shapes[shape].simplex || later_axis == (shape == SW_PRISM ? 1 : 2);
}

int sw_collapse_power(sw_shape shape, int axis) {
  return shrinks(shape, 0, axis) + shrinks(shape, 1, axis);
}

void sw_collapse(sw_shape shape, double point[3]) {
  for (int axis = 1; axis < sw_shapes[shape].dimension; axis++)
    for (int earlier = 0; earlier < axis; earlier++)
      if (shrinks(shape, earlier, axis))
        point[earlier] *= 1 - point[axis];
}

void sw_uncollapse(sw_shape shape, double point[3]) {
  for (int axis = sw_shapes[shape].dimension - 1; axis > 0; axis--)
    for (int earlier = 0; earlier < axis; earlier++)
      if (shrinks(shape, earlier, axis))
        point[earlier] = point[axis] < 1 ? point[earlier] / (1 - point[axis]) : 0.5;
}

bool sw_rule_init(sw_rule *rule, sw_shape shape, int points, sw_error *error) {
  int dimension = sw_shapes[shape].dimension;
  double along[3][SW_MAX_RULE_POINTS] = {{0}};
  double weights[3][SW_MAX_RULE_POINTS] = {{0}};
  rule->count = 1;
  for (int axis = 0; axis < dimension; axis++) {
    sw_gauss_points(points, sw_collapse_power(shape, axis), along[axis], weights[axis]);
    rule->count *= points;
  }
  rule->points = sw_alloc(rule->count, sizeof *rule->points, error);
  rule->weights = sw_new(double, rule->count, error);
  if (!rule->points || !rule->weights) {
    sw_rule_clear(rule);
    return false;
  }
  for (int q = 0; q < rule->count; q++) {
    double *point = rule->points[q];
    rule->weights[q] = 1;
    for (int axis = 0, rest = q; axis < dimension; axis++, rest /= points) {
      point[axis] = along[axis][rest % points];
      rule->weights[q] *= weights[axis][rest % points];
    }
    sw_collapse(shape, point);
  }
  return true;
}

void sw_rule_clear(sw_rule *rule) {
  free(rule->points);
  free(rule->weights);
  *rule = (sw_rule){0};
}
