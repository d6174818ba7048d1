/* Prints the Gauss-Jacobi points and weights as a C table, at build time. The tensor basis needs
 * them at every evaluation, and the library keeps no state in which to cache them. */
#include "kernels/element/gauss_table.h"

#include <stdbool.h>
#include <stdio.h>

/* The Jacobi polynomial P_n^(alpha, 0) at 2x - 1, and the sum of the squares of the orthonormal
 * ones below it, whose reciprocal at a root is that point's weight. */
static long double jacobi(int n, int alpha, long double x, long double *squares) {
  long double t = 2 * x - 1;
  long double before = 1;
  long double value = ((alpha + 2) * t + alpha) / 2;
  *squares = 1;
  for (int k = 1; k < n; k++) {
    long double s = 2 * k + alpha;
    *squares += value * value * (s + 1) / (alpha + 1);
    long double next = (s + 1) * (s * (s + 2) * t + alpha * alpha) * value -
                       2.0L * (k + alpha) * k * (s + 2) * before;
    before = value;
    value = next / (2.0L * (k + 1) * (k + alpha + 1) * s);
  }
  return value;
}

static void print_rule(int count, int alpha) {
  enum { BRACKETS = 1001 };
  long double squares = 0;
  printf("  [%d][%d] = {", alpha, count);
  for (int bracket = 0; bracket < BRACKETS; bracket++) {
    long double low = (long double)bracket / BRACKETS;
    long double high = (long double)(bracket + 1) / BRACKETS;
    bool rising = jacobi(count, alpha, high, &squares) > 0;
    if (rising == (jacobi(count, alpha, low, &squares) > 0))
      continue;
    for (int halving = 0; halving < 80; halving++) {
      long double middle = (low + high) / 2;
      *((jacobi(count, alpha, middle, &squares) > 0) == rising ? &high : &low) = middle;
    }
    printf("{%a, %a}, ", (double)low, (double)(1 / squares));
  }
  printf("},\n");
}

int main(void) {
  printf("#include \"kernels/element/gauss_table.h\"\n"
         "const double sw_gauss_table[3][SW_MAX_RULE_POINTS + 1][SW_MAX_RULE_POINTS][2] = {\n");
  for (int alpha = 0; alpha < 3; alpha++)
    for (int count = 1; count <= SW_MAX_RULE_POINTS; count++)
      print_rule(count, alpha);
  printf("};\n");
  return 0;
}
