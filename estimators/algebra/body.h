/* The functions of sw_algebra. The including file names the table, ALGEBRA, and gives the doubles
 * in a vector, WIDTH, and the rows of a tile that fits the registers, TILE_ROWS. */
#include "estimators/algebra/algebra.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double)), aligned(8), may_alias));

/* A strip of DEPTH rows of b stays in the first-level cache. */
enum { TILE_VECTORS = 3, STRIP = TILE_VECTORS * WIDTH, DEPTH = 160 };

/* Factorisations take so many rows at once, so that those above are read less often. */
enum { BAND = 96 };

INLINE vector *vectors_at(sw_view view, int row, int column) {
  return (vector *)sw_entry(view, row, column);
}

INLINE void add_tile(int vectors, int depth, double scale, sw_view a, sw_view b, sw_view c) {
  vector sums[TILE_ROWS][TILE_VECTORS];
  UNROLLED for (int i = 0; i < TILE_ROWS; i++) {
    UNROLLED for (int j = 0; j < vectors; j++) sums[i][j] = (vector){0};
  }
  for (int k = 0; k < depth; k++) {
    UNROLLED for (int i = 0; i < TILE_ROWS; i++) {
      UNROLLED for (int j = 0; j < vectors; j++) {
        sums[i][j] += *sw_entry(a, k, i) * vectors_at(b, k, 0)[j];
      }
    }
  }
  UNROLLED for (int i = 0; i < TILE_ROWS; i++) {
    UNROLLED for (int j = 0; j < vectors; j++) vectors_at(c, i, 0)[j] += scale * sums[i][j];
  }
}

static void add_any_tile(int vectors, int depth, double scale, sw_view a, sw_view b, sw_view c) {
  if (vectors == 3)
    add_tile(3, depth, scale, a, b, c);
  else if (vectors == 2)
    add_tile(2, depth, scale, a, b, c);
  else
    add_tile(1, depth, scale, a, b, c);
}

static void add_product(int rows, int columns, int depth, double scale, sw_view a, sw_view b,
                        sw_view c, bool upper) {
  for (int k = 0; k < depth; k += DEPTH)
    for (int end = columns; end > 0; end -= STRIP)
      for (int i = 0; i < rows && (!upper || i < end); i += TILE_ROWS) {
        int first = upper ? i : 0;
        int j = end - STRIP > first ? end - STRIP : first;
        add_any_tile((end - j) / WIDTH, depth - k < DEPTH ? depth - k : DEPTH, scale,
                     sw_view_from(a, k, i), sw_view_from(b, k, j), sw_view_from(c, i, j));
      }
}

/* `solve` and `cholesky` for SW_PAD rows. */
static void solve_panel(int columns, sw_view u, sw_view b) {
  for (int j = 0; j < columns; j += WIDTH) {
    vector x[SW_PAD];
    UNROLLED for (int i = 0; i < SW_PAD; i++) {
      x[i] = *vectors_at(b, i, j);
      UNROLLED for (int k = 0; k < i; k++) x[i] -= *sw_entry(u, k, i) * x[k];
      x[i] *= *sw_entry(u, i, i);
      *vectors_at(b, i, j) = x[i];
    }
  }
}

static bool factor_panel(sw_view a) {
  UNROLLED for (int i = 0; i < SW_PAD; i++) {
    double *row = sw_entry(a, i, 0);
    if (!(row[i] > 0))
      return false;
    double inverse = 1 / row[i];
    UNROLLED for (int k = i + 1; k < SW_PAD; k++) {
      UNROLLED for (int j = k; j < SW_PAD; j++) * sw_entry(a, k, j) -= row[k] * inverse * row[j];
    }
    row[i] = sqrt(inverse);
    UNROLLED for (int j = i + 1; j < SW_PAD; j++) row[j] *= row[i];
  }
  return true;
}

static void solve_rows(int rows, int columns, sw_view u, sw_view b) {
  for (int i = 0; i < rows; i += SW_PAD) {
    add_product(SW_PAD, columns, i, -1, sw_view_from(u, 0, i), b, sw_view_from(b, i, 0), false);
    solve_panel(columns, sw_view_from(u, i, i), sw_view_from(b, i, 0));
  }
}

static void solve(int rows, int columns, sw_view u, sw_view b) {
  for (int i = 0; i < rows; i += BAND) {
    int count = rows - i < BAND ? rows - i : BAND;
    add_product(count, columns, i, -1, sw_view_from(u, 0, i), b, sw_view_from(b, i, 0), false);
    solve_rows(count, columns, sw_view_from(u, i, i), sw_view_from(b, i, 0));
  }
}

static bool factor_rows(int rows, int columns, sw_view a) {
  for (int i = 0; i < rows; i += SW_PAD) {
    sw_view above = sw_view_from(a, 0, i);
    sw_view panel = sw_view_from(a, i, i);
    add_product(SW_PAD, columns - i, i, -1, above, above, panel, false);
    if (!factor_panel(panel))
      return false;
    solve_panel(columns - i - SW_PAD, panel, sw_view_from(panel, 0, SW_PAD));
  }
  return true;
}

static bool cholesky(int rows, sw_view a) {
  for (int i = 0; i < rows; i += BAND) {
    int count = rows - i < BAND ? rows - i : BAND;
    sw_view above = sw_view_from(a, 0, i), band = sw_view_from(a, i, i);
    add_product(count, rows - i, i, -1, above, above, band, true);
    if (!factor_rows(count, rows - i, band))
      return false;
  }
  return true;
}

INLINE void add_strip(int vectors, int depth, sw_view a, const double *x, double *y) {
  vector sums[8];
  UNROLLED for (int j = 0; j < vectors; j++) sums[j] = ((vector *)y)[j];
  for (int k = 0; k < depth; k++) {
    UNROLLED for (int j = 0; j < vectors; j++) sums[j] += x[k] * vectors_at(a, k, 0)[j];
  }
  UNROLLED for (int j = 0; j < vectors; j++)((vector *)y)[j] = sums[j];
}

static void add_rows(int depth, int columns, sw_view a, const double *x, double *y) {
  int j = 0;
  for (; j + 8 * WIDTH <= columns; j += 8 * WIDTH)
    add_strip(8, depth, sw_view_from(a, 0, j), x, y + j);
  for (; j + 3 * WIDTH <= columns; j += 3 * WIDTH)
    add_strip(3, depth, sw_view_from(a, 0, j), x, y + j);
  for (; j < columns; j += WIDTH)
    add_strip(1, depth, sw_view_from(a, 0, j), x, y + j);
}

static double dot(int64_t count, const double *x, const double *y) {
  vector sums = {0};
  for (int64_t i = 0; i < count; i += WIDTH)
    sums += *(const vector *)&x[i] * *(const vector *)&y[i];
  UNROLLED for (int half = WIDTH / 2; half > 0; half /= 2) {
    UNROLLED for (int lane = 0; lane < half; lane++) sums[lane] += sums[lane + half];
  }
  return sums[0];
}

static void combine(int64_t count, double *out, double a, const double *x, double b,
                    const double *y) {
  for (int64_t i = 0; i < count; i += WIDTH)
    *(vector *)&out[i] = a * *(const vector *)&x[i] + b * *(const vector *)&y[i];
}

static void multiply(int count, double *out, double factor, const double *x) {
  for (int i = 0; i < count; i += WIDTH)
    *(vector *)&out[i] *= factor * *(const vector *)&x[i];
}

static double add_magnitudes(int count, const double *row, const double *x, double factor,
                             double *y) {
  typedef int64_t bits __attribute__((vector_size(sizeof(vector))));
  vector sums = {0};
  for (int i = 0; i < count; i += WIDTH) {
    vector magnitude = (vector)((bits) * (const vector *)&row[i] & INT64_MAX);
    sums += magnitude * *(const vector *)&x[i];
    *(vector *)&y[i] += factor * magnitude;
  }
  for (int lane = 1; lane < WIDTH; lane++)
    sums[0] += sums[lane];
  return sums[0];
}

static void mix(int count, const double (*weights)[4], int columns, const double *table, int step,
                double *out) {
  int length = columns / WIDTH;
  const vector *rows = (const vector *)table;
  for (int k = 0; k < count; k++, out += step) {
    const double w[4] = {weights[k][0], weights[k][1], weights[k][2], weights[k][3]};
    for (int j = 0; j < length; j++)
      ((vector *)out)[j] = w[0] * rows[j] + w[1] * rows[length + j] + w[2] * rows[2 * length + j] +
                           w[3] * rows[3 * length + j];
  }
}

const sw_algebra ALGEBRA = {add_product, cholesky, solve,          add_rows, dot,
                            combine,     multiply, add_magnitudes, mix};
