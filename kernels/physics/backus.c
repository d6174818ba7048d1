#include "kernels/physics/backus.h"

#include <math.h>
#include <string.h>

void sw_backus_add_elastic(const sw_elastic_layers *layers, int dimension, const double normal[3],
                           double share, double *matrix) {
  int d = dimension;
  double across[3][3], along[3][3], strain[3][3];
  for (int i = 0; i < d; i++)
    for (int j = 0; j < d; j++) {
      across[i][j] = normal[i] * normal[j];
      along[i][j] = (i == j) - across[i][j];
      strain[i][j] = across[i][j] + layers->coupling * along[i][j];
    }
  /* In 2D a sheet is a line, which cannot be sheared. */
  double shear = d == 3 ? layers->sheet_shear : 0;
  for (int i = 0; i < d; i++)
    for (int a = 0; a < d; a++)
      for (int j = 0; j < d; j++)
        for (int b = 0; b < d; b++) {
          double sliding = (along[i][j] * across[a][b] + along[a][b] * across[i][j]) +
                           (along[i][b] * across[a][j] + along[a][j] * across[i][b]);
          *matrix++ += share * (layers->normal_modulus * (strain[i][a] * strain[j][b]) +
                                (layers->sheet_modulus - 2 * shear) * (along[i][a] * along[j][b]) +
                                shear * (along[i][j] * along[a][b] + along[i][b] * along[a][j]) +
                                layers->sliding_shear * sliding);
        }
}

/* Takes the directions, but not the components, into the frame or back out of it. */
static void turn(int d, int m, const double frame[3][3], bool back, double *matrix) {
  int size = d * m;
  for (int pass = 0; pass < 2; pass++) {
    double before[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
    memcpy(before, matrix, (size_t)(size * size) * sizeof *matrix);
    for (int r = 0; r < d; r++)
      for (int a = 0; a < m; a++)
        for (int column = 0; column < size; column++) {
          double sum = 0;
          for (int i = 0; i < d; i++)
            sum += (back ? frame[i][r] : frame[r][i]) * before[(i * m + a) * size + column];
          matrix[column * size + r * m + a] = sum;
        }
  }
}

/* The sweep operator on one pivot. The sign -1 undoes it. */
static void sweep(int size, int pivot, double sign, double *matrix) {
  double row[SW_MAX_GRADIENT];
  memcpy(row, &matrix[pivot * size], (size_t)size * sizeof *row);
  double inverse = 1 / row[pivot];
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++)
      matrix[i * size + j] -= row[i] * row[j] * inverse;
  for (int i = 0; i < size; i++)
    matrix[i * size + pivot] = matrix[pivot * size + i] = sign * row[i] * inverse;
  matrix[pivot * size + pivot] = -inverse;
}

bool sw_backus_sweep(int dimension, int components, const double frame[3][3], double *matrix) {
  /* Smaller pivots would magnify rounding, until a semidefinite C came back indefinite. */
  const double least_pivot = 1e-3;
  int size = dimension * components;
  turn(dimension, components, frame, false, matrix);
  double largest = 0;
  for (int i = 0; i < size; i++)
    largest = fmax(largest, matrix[i * size + i]);
  for (int a = 0; a < components; a++) {
    if (!(matrix[a * size + a] > least_pivot * largest))
      return false;
    sweep(size, a, 1, matrix);
  }
  return true;
}

void sw_backus_unsweep(int dimension, int components, const double frame[3][3], double *matrix) {
  for (int a = components - 1; a >= 0; a--)
    sweep(dimension * components, a, -1, matrix);
  turn(dimension, components, frame, true, matrix);
}
