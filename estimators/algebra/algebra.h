/* Vectorised dense algebra for the estimators. They factor millions of matrices with a few dozen
 * rows, where a LAPACK call costs several times its arithmetic.
 *
 * Matrices are stored by rows. Numbers of rows and columns are multiples of SW_PAD, unless they are
 * called `depth`. A symmetric matrix lives in its upper triangle; what lies below is arbitrary. */
#ifndef SW_ESTIMATORS_ALGEBRA_ALGEBRA_H
#define SW_ESTIMATORS_ALGEBRA_ALGEBRA_H

#include "kernels/support/cpu.h"
#include "kernels/support/error.h"

#include <stddef.h>
#include <stdint.h>

enum { SW_PAD = 8 };

static inline int sw_padded(int count) {
  return (count + SW_PAD - 1) / SW_PAD * SW_PAD;
}

typedef struct {
  double *data;
  ptrdiff_t stride;
} sw_view;

static inline double *sw_entry(sw_view view, int row, int column) {
  return view.data + row * view.stride + column;
}

static inline sw_view sw_view_from(sw_view view, int row, int column) {
  return (sw_view){sw_entry(view, row, column), view.stride};
}

typedef struct {
  /* c += scale·aᵀb, where a is depth × rows and b is depth × columns; if `upper`, only there. */
  void (*add_product)(int rows, int columns, int depth, double scale, sw_view a, sw_view b,
                      sw_view c, bool upper);
  /* Replaces a = UᵀU by U, with its diagonal inverted. False if a is not positive definite. */
  bool (*cholesky)(int rows, sw_view a);
  /* b = U⁻ᵀb. */
  void (*solve)(int rows, int columns, sw_view u, sw_view b);
  /* y += aᵀx, where a is depth × columns. */
  void (*add_rows)(int depth, int columns, sw_view a, const double *x, double *y);
  double (*dot)(int64_t count, const double *x, const double *y);
  /* out = a·x + b·y; out may be x or y. */
  void (*combine)(int64_t count, double *out, double a, const double *x, double b, const double *y);
  /* out *= factor·x, entry by entry. */
  void (*multiply)(int count, double *out, double factor, const double *x);
  /* y += factor·|row|, and returns |row|·x. */
  double (*add_magnitudes)(int count, const double *row, const double *x, double factor, double *y);
  /* For k below `count`, in turn: the four rows of `table`, weighted by weights[k], go to
   * out + k·step. */
  void (*mix)(int count, const double (*weights)[4], int columns, const double *table, int step,
              double *out);
} sw_algebra;

const sw_algebra *sw_algebra_for(sw_isa isa);

/* Clears the upper triangle, and the tiles that the diagonal crosses. */
void sw_zero_upper(int rows, sw_view a);

/* Copies the upper triangle to the lower one. */
void sw_mirror(int rows, sw_view a);

/* Aligned memory that grows on demand. Start it as {0}, and release `data` with free(). */
typedef struct {
  double *data;
  int64_t capacity;
} sw_buffer;

/* Growing loses the contents. */
bool sw_buffer_fit(sw_buffer *buffer, int64_t count, sw_error *error);

#endif
