#include "kernels/physics/root.h"

#include <math.h>

void sw_root_init(sw_root *root, int size, double *matrix, double cut) {
  double least = 0;
  for (root->rank = 0; root->rank < size; root->rank++) {
    int pivot = 0;
    for (int i = 1; i < size; i++)
      if (matrix[i * size + i] > matrix[pivot * size + pivot])
        pivot = i;
    double diagonal = matrix[pivot * size + pivot];
    if (!(diagonal > least))
      return;
    if (root->rank == 0)
      least = cut * diagonal;
    double *row = root->rows[root->rank];
    double scale = 1 / sqrt(diagonal);
    root->pivots[root->rank] = pivot;
    for (int i = 0; i < size; i++)
      row[i] = scale * matrix[pivot * size + i];
    for (int i = 0; i < size; i++)
      for (int j = 0; row[i] != 0 && j < size; j++)
        matrix[i * size + j] -= row[i] * row[j];
    for (int i = 0; i < size; i++)
      matrix[i * size + pivot] = matrix[pivot * size + i] = 0;
  }
}
