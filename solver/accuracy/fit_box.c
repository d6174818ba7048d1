#include "solver/accuracy/fit_box.h"

void sw_set_blocks(sw_mesh_outline *box, const int64_t blocks[3]) {
  for (int axis = 0; axis < box->dimension; axis++) {
    box->cells *= (double)blocks[axis] / (double)box->blocks[axis];
    box->blocks[axis] = blocks[axis];
  }
}

/* A jump is seen only inside a block. With a prime number of them, it is never on a face but by
 * chance. */
static int64_t next_prime(int64_t least) {
  for (int64_t number = least < 7 ? 7 : least;; number++) {
    int64_t divisor = 2;
    while (divisor * divisor <= number && number % divisor)
      divisor++;
    if (divisor * divisor > number)
      return number;
  }
}

void sw_set_pilot_blocks(sw_mesh_outline *box) {
  const double cells = 1500, most = 211;
  double volume = box->cells;
  for (int axis = 0; axis < box->dimension; axis++)
    volume *= box->extent[axis] / (double)box->blocks[axis];
  int64_t blocks[3] = {0};
  for (int axis = 0; axis < box->dimension; axis++)
    blocks[axis] = next_prime(
        (int64_t)fmin(box->extent[axis] / pow(volume / cells, 1.0 / box->dimension), most));
  sw_set_blocks(box, blocks);
}

/* The fewest from `least` on that take about as many jumps on their faces as any up to three times
 * that. */
static int64_t fitted(const double *on_faces, int64_t least) {
  double most = 0;
  for (int64_t blocks = least; blocks <= 3 * least && blocks <= SW_MOST_FITTED_BLOCKS; blocks++)
    most = fmax(most, on_faces[blocks]);
  int64_t blocks = least;
  while (most > 0 && on_faces[blocks] < 0.99 * most)
    blocks++;
  return blocks;
}

sw_settings sw_box_settings(const sw_mesh_outline *box, const sw_roughness *roughness,
                            double width) {
  sw_settings settings = {.cells = 1};
  double longest[2] = {0}, squares[2] = {0}, rates[2] = {0}, ratio = 0;
  for (int axis = 0; axis < box->dimension; axis++) {
    int64_t blocks = (int64_t)ceil(box->extent[axis] / width * (1 - 1e-9));
    settings.blocks[axis] = roughness ? fitted(roughness->on_faces[axis], blocks) : blocks;
    settings.cells *= (double)settings.blocks[axis] / (double)box->blocks[axis];
    ratio = fmax(ratio, (double)box->blocks[axis] / (double)settings.blocks[axis]);
    for (int k = 0; k < 2; k++) {
      double edge = box->extent[axis] / (double)(k ? settings.blocks : box->blocks)[axis];
      longest[k] = fmax(longest[k], edge);
      squares[k] += edge * edge;
      rates[k] += 1 / (edge * edge);
    }
  }
  settings.width =
      sw_shapes[box->shape].simplex ? sqrt(squares[1] / squares[0]) : longest[1] / longest[0];
  /* Between horizons, any axis may be a cell's longest. */
  settings.width = box->regular ? settings.width : fmax(settings.width, ratio);
  settings.rate = rates[1] / rates[0];
  return settings;
}
