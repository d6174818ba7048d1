#include "kernels/support/nonnegative.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST = SW_MAX_FIT_UNKNOWNS };

/* The normal equations, and which unknowns are off their bound. */
typedef struct {
  int count;
  double gram[MOST * MOST], right[MOST];
  bool free[MOST];
} problem;

/* The least squares of the free unknowns alone. */
static bool solve_free(const problem *p, double *z) {
  int places[MOST], n = 0;
  double matrix[MOST * MOST], solution[MOST];
  for (int i = 0; i < p->count; i++) {
    z[i] = 0;
    if (p->free[i])
      places[n++] = i;
  }
  for (int i = 0; i < n; i++) {
    solution[i] = p->right[places[i]];
    for (int j = 0; j < n; j++)
      matrix[i * n + j] = p->gram[places[i] * p->count + places[j]] * (i == j ? 1 + 1e-13 : 1);
  }
  if (n > 0 && LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', n, 1, matrix, n, solution, n) != 0)
    return false;
  for (int i = 0; i < n; i++)
    z[places[i]] = solution[i];
  return true;
}

/* The bound unknown that would lower the misfit fastest, or -1. */
static int most_wanted(const problem *p, const double *x, double least) {
  int best = -1;
  for (int i = 0; i < p->count; i++) {
    const double *row = &p->gram[i * p->count];
    double pull = p->free[i] || row[i] == 0
                      ? 0
                      : (p->right[i] - cblas_ddot(p->count, row, 1, x, 1)) / sqrt(row[i]);
    if (pull > least) {
      least = pull;
      best = i;
    }
  }
  return best;
}

/* Moves x towards z until an unknown meets its bound. False if none does. */
static bool approach(problem *p, const double *z, double *x) {
  double share = 1;
  int blocking = -1;
  for (int i = 0; i < p->count; i++)
    if (z[i] < 0 && x[i] / (x[i] - z[i]) <= share) {
      share = x[i] / (x[i] - z[i]);
      blocking = i;
    }
  for (int i = 0; i < p->count; i++)
    x[i] = i == blocking ? 0 : fmax(x[i] + share * (z[i] - x[i]), 0);
  if (blocking >= 0)
    p->free[blocking] = false;
  return blocking >= 0;
}

/* The active-set method of Lawson and Hanson. */
double sw_fit_nonnegative(int rows, int columns, const double *matrix, const double *target,
                          double *x) {
  problem p = {.count = columns};
  for (int r = 0; r < rows; r++)
    for (int i = 0; i < columns; i++) {
      p.right[i] += matrix[r * columns + i] * target[r];
      for (int j = 0; j < columns; j++)
        p.gram[i * columns + j] += matrix[r * columns + i] * matrix[r * columns + j];
    }
  memset(x, 0, (size_t)columns * sizeof *x);
  double z[MOST], least = 1e-11 * cblas_dnrm2(rows, target, 1), square = 0;
  for (int round = 0, next = 0; round < 4 * columns && (next = most_wanted(&p, x, least)) >= 0;
       round++) {
    p.free[next] = true;
    while (solve_free(&p, z) && approach(&p, z, x))
      continue;
  }
  for (int r = 0; r < rows; r++)
    square += pow(cblas_ddot(columns, &matrix[r * columns], 1, x, 1) - target[r], 2);
  return sqrt(square);
}
