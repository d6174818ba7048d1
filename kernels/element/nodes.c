#include "kernels/element/nodes.h"

#include <math.h>
#include <string.h>

void sw_nodes_init(sw_nodes *nodes, sw_shape shape, int points) {
  nodes->shape = shape;
  nodes->dimension = sw_shapes[shape].dimension;
  nodes->points = points;
  nodes->count = 1;
  for (int axis = 0; axis < nodes->dimension; axis++) {
    sw_gauss_points(points, sw_collapse_power(shape, axis), nodes->at[axis], nodes->weights[axis]);
    nodes->count *= points;
  }
}

static int nearest_along(const sw_nodes *nodes, int axis, double t) {
  const double *at = nodes->at[axis];
  int nearest = 0;
  /* The margin settles a tie in the middle, whatever the rounding of t. */
  while (nearest + 1 < nodes->points && 2 * t > at[nearest] + at[nearest + 1] + 1e-9)
    nearest++;
  return nearest;
}

void sw_nodes_lagrange(const sw_nodes *nodes, int axis, double t, double *values) {
  const double *at = nodes->at[axis];
  int nearest = nearest_along(nodes, axis, t);
  bool on_node = fabs(t - at[nearest]) < 1e-12;
  for (int i = 0; i < nodes->points; i++) {
    double product = on_node ? i == nearest : 1, norm = 1;
    for (int j = 0; !on_node && j < nodes->points; j++)
      if (j != i) {
        product *= t - at[j];
        norm *= at[i] - at[j];
      }
    values[i] = product / norm;
  }
}

int sw_nodes_interpolate(const sw_nodes *nodes, const double reference[3], int width,
                         const double *values, double *result) {
  double cube[3] = {reference[0], reference[1], reference[2]};
  double along[3][SW_MAX_LINE_NODES] = {{1}, {1}, {1}};
  int n = nodes->points, nearest = 0;
  sw_uncollapse(nodes->shape, cube);
  for (int axis = nodes->dimension - 1; axis >= 0; axis--) {
    sw_nodes_lagrange(nodes, axis, cube[axis], along[axis]);
    nearest = nearest * n + nearest_along(nodes, axis, cube[axis]);
  }
  const double *base = &values[nearest * width];
  memcpy(result, base, (size_t)width * sizeof *result);
  for (int line = 0; line < nodes->count / n; line++) {
    double across = along[1][line % n] * along[2][line / n];
    for (int i = 0; across != 0 && i < n; i++) {
      double weight = across * along[0][i];
      for (int k = 0; weight != 0 && k < width; k++)
        result[k] += weight * (values[(line * n + i) * width + k] - base[k]);
    }
  }
  return nearest;
}

static sw_line_end line_end(const sw_nodes *nodes, int first, int stride, int axis, int end) {
  sw_line_end found = {.axis = axis, .end = end, .first = first, .stride = stride};
  for (int r = 0, rest = first; r < nodes->dimension; r++, rest /= nodes->points)
    found.reference[r] = r == axis ? end : nodes->at[r][rest % nodes->points];
  sw_collapse(nodes->shape, found.reference);
  return found;
}

int sw_nodes_line_ends(const sw_nodes *nodes, sw_line_end ends[SW_MAX_LINE_ENDS]) {
  int count = 0;
  for (int axis = 0, stride = 1; axis < nodes->dimension; axis++, stride *= nodes->points) {
    /* A collapsed end is an edge or a vertex, not a side. */
    int sides = sw_collapse_power(nodes->shape, axis) ? 1 : 2;
    for (int node = 0; node < nodes->count; node++)
      for (int end = 0; node / stride % nodes->points == 0 && end < sides; end++)
        ends[count++] = line_end(nodes, node, stride, axis, end);
  }
  return count;
}
