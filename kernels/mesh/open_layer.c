#include "kernels/mesh/open_layer.h"

int sw_layer_index(const sw_open_layer *layer, double depth) {
  int index = 0;
  for (; index + 1 < layer->cells && depth > layer->widths[index]; index++)
    depth -= layer->widths[index];
  return index;
}

double sw_layer_thickness(const sw_open_layer *layer) {
  double sum = 0;
  for (int index = 0; index < layer->cells; index++)
    sum += layer->widths[index];
  return sum;
}

const double *sw_layer_source(const sw_open_layer *layer, const double x[3], double inside[3]) {
  for (unsigned sides = layer->sides; sides; sides &= sides - 1) {
    int side = __builtin_ctz(sides);
    double depth = sw_layer_depth(layer, side, x);
    if (depth <= 0)
      continue;
    for (int i = 0; i < 3; i++)
      inside[i] =
          x[i] + (side % 2 ? -1 : 1) * (depth + 1e-3 * layer->slack) * layer->frame[side / 2][i];
    x = inside;
  }
  return x;
}

bool sw_layer_is_aligned(const sw_open_layer *layer) {
  return layer->frame[0][0] == 1 && layer->frame[1][1] == 1 && layer->frame[2][2] == 1;
}
