#include "kernels/space/projection.h"

#include "kernels/physics/root.h"

#include <math.h>

/* Whether factor·a - b is semidefinite, but for rounding. */
static bool bounds(int size, double factor, const double *a, const double *b) {
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT] = {0};
  double largest = 0;
  for (int i = 0; i < size * size; i++) {
    matrix[i] = factor * a[i] - b[i];
    largest = fmax(largest, a[i]);
  }
  for (int i = 0; i < size; i++)
    matrix[i * size + i] += 1e-12 * largest;
  sw_root root;
  sw_root_init(&root, size, matrix, 0);
  return root.rank == size;
}

double sw_matrix_reach(const sw_mixture *mixture, const double *from, const double *to,
                       double factor) {
  static const double shares[] = {1, 0.8, 0.6, 0.4, 0.2, 0.1};
  int size = mixture->dimension * mixture->components;
  sw_material start, trial;
  sw_mixture_material(mixture, from, &start);
  for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
    double parts[SW_MAX_ROW];
    for (int i = 0; i < sw_mixture_part_count(mixture); i++)
      parts[i] = from[i] + shares[k] * (to[i] - from[i]);
    sw_mixture_material(mixture, parts, &trial);
    if (bounds(size, factor, start.matrix, trial.matrix) &&
        bounds(size, factor, trial.matrix, start.matrix))
      return shares[k];
  }
  return 0;
}

/* Polynomials swing most on the sides, beyond the nodes, so they are held near the nearest. */
void sw_projection_parts(const sw_projection *projection, const double reference[3],
                         double *parts) {
  const double leash = 1.3;
  const sw_mixture *mixture = &projection->mixture;
  int width = sw_mixture_part_count(mixture);
  sw_nodes nodes;
  sw_nodes_init(&nodes, projection->shape, projection->points);
  int nearest = sw_nodes_interpolate(&nodes, reference, width, projection->parts, parts);
  const double *near = &projection->parts[nearest * width];
  int positive = mixture->kind == SW_MIX_MATRIX ? SW_ROW_MODULI : width;
  bool moved = false;
  for (int k = 0; k < positive; k++)
    parts[k] = fmin(fmax(parts[k], near[k] / leash), near[k] * leash);
  for (int k = positive; k < width; k++)
    moved |= parts[k] != near[k];
  double share = moved ? sw_matrix_reach(mixture, near, parts, leash) : 1;
  for (int k = positive; share < 1 && k < width; k++)
    parts[k] = near[k] + share * (parts[k] - near[k]);
}

void sw_projection_at(const sw_projection *projection, const double reference[3],
                      sw_material *material) {
  double parts[SW_MAX_ROW];
  sw_projection_parts(projection, reference, parts);
  sw_mixture_material(&projection->mixture, parts, material);
}
