#include "kernels/operator/curve.h"

#include "kernels/mesh/geometry.h"

#include <math.h>

enum { BITS = 20 };

/* Descends the tree of sub-cubes. The curve visits a cube's children in Gray-code order, in a frame
 * that each step reflects and turns, so that it leaves each child where it enters the next. */
static uint64_t hilbert(int dimension, uint32_t x[3]) {
  uint64_t position = 0;
  uint32_t parity = 0;
  for (int bit = BITS - 1; bit >= 0; bit--) {
    uint32_t lower_bits = (1U << bit) - 1;
    for (int axis = 0; axis < dimension; axis++) {
      uint32_t upper_half = (x[axis] >> bit) & 1;
      parity ^= upper_half;
      position = 2 * position + parity;
      uint32_t swapped = (x[0] ^ x[axis]) & lower_bits & (upper_half - 1);
      x[0] ^= swapped | (lower_bits & -upper_half);
      x[axis] ^= swapped;
    }
  }
  return position;
}

uint64_t sw_curve_position(const sw_mesh *mesh, sw_index cell) {
  double centre[3];
  sw_cell_centre(mesh, cell, centre);
  double side = 0, margin = sw_layer_thickness(&mesh->layer);
  for (int axis = 0; axis < mesh->dimension; axis++)
    side = fmax(side, mesh->upper[axis] - mesh->lower[axis] + 2 * margin);
  uint32_t x[3] = {0};
  for (int axis = 0; axis < mesh->dimension; axis++) {
    double share = fmin(fmax((centre[axis] - mesh->lower[axis] + margin) / side, 0), 1);
    x[axis] = (uint32_t)(share * ((1U << BITS) - 1));
  }
  return hilbert(mesh->dimension, x);
}
