/* The small-matrix algebra of each instruction set, against LAPACK. */
#include "estimators/algebra/certify.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"

#include <lapacke.h>
#include <stdlib.h>

/* Fills a ring of blocks, with one chord, and the same matrix as one dense array. */
static double *random_ring(sw_blocks *blocks, int count, int size, sw_random *random, int *total) {
  sw_error error = {0};
  int starts[16] = {0};
  assert_ok(sw_blocks_start(blocks, count, &error), &error);
  for (int row = 0; row < count; row++) {
    blocks->rows[row].size = size + 3 * (row % 3);
    starts[row + 1] = starts[row] + blocks->rows[row].size;
    sw_blocks_link(blocks, row, (row + 1) % count);
  }
  sw_blocks_link(blocks, 0, count / 2);
  assert_ok(sw_blocks_plan(blocks, &error) && sw_blocks_zero(blocks, &error), &error);
  int n = *total = starts[count];
  double *dense = sw_new(double, n *n, &error);
  assert_ok(dense, &error);
  for (int row = 0; row < count; row++)
    for (int column = 0; column < count; column++) {
      bool linked = row == column || blocks->pairs[row * count + column].linked;
      if (!linked || !sw_block_stored(blocks, row, column))
        continue;
      for (int i = 0; i < blocks->rows[row].size; i++)
        for (int j = row == column ? i : 0; j < blocks->rows[column].size; j++) {
          double entry = sw_random_normal(random);
          *sw_entry(sw_block(blocks, row, column), i, j) = entry;
          dense[(starts[row] + i) * n + starts[column] + j] = entry;
          dense[(starts[column] + j) * n + starts[row] + i] = entry;
        }
    }
  return dense;
}

static void check_ring(sw_blocks *blocks, int count, int size, sw_random *random) {
  sw_error error = {0};
  int n;
  double *dense = random_ring(blocks, count, size, random, &n);
  double eigenvalues[256];
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, dense, n, eigenvalues), 0);
  free(dense);
  double top = eigenvalues[n - 1];
  assert_true(sw_blocks_definite(blocks, -eigenvalues[0] * (1 + 1e-11), 1));
  assert_false(sw_blocks_definite(blocks, -eigenvalues[0] * (1 - 1e-11), 1));
  for (int bits = 7; bits < 30; bits += 16) {
    double certified;
    assert_ok(sw_certify_largest(blocks, bits, &certified, &error), &error);
    assert_at_most(top, certified);
    assert_at_most(certified, top * (1 + ldexp(1, -bits)));
  }
}

static void certified_values_are_the_next_above_the_largest_eigenvalue(void **state) {
  (void)state;
  sw_random random = {5};
  for (sw_isa isa = SW_BASELINE; isa <= sw_best_isa(); isa++) {
    sw_blocks blocks = {.algebra = sw_algebra_for(isa)};
    const int shapes[][2] = {{1, 5}, {1, 20}, {1, 64}, {1, 181}, {2, 9}, {9, 4}, {6, 27}};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++)
      check_ring(&blocks, shapes[k][0], shapes[k][1], &random);
    sw_blocks_clear(&blocks);
  }
}

/* Lanczos iteration lingers below a top eigenvalue that has a crowd close beneath it. */
static void a_crowded_spectrum_is_still_bounded(void **state) {
  (void)state;
  sw_error error = {0};
  sw_blocks blocks = {.algebra = sw_algebra_for(sw_best_isa())};
  enum { SIZE = 400 };
  assert_ok(sw_blocks_single(&blocks, SIZE, &error), &error);
  double certified;
  assert_ok(sw_certify_largest(&blocks, 23, &certified, &error), &error);
  assert_near(certified, 0, 0);
  for (int i = 0; i < SIZE; i++)
    *sw_entry(sw_block(&blocks, 0, 0), i, i) = 3 - 3 * pow((double)i / SIZE, 3);
  assert_ok(sw_certify_largest(&blocks, 28, &certified, &error), &error);
  assert_near(certified, 3 * (1 + SW_GRID_STRETCH), 1e-15);
  *sw_entry(sw_block(&blocks, 0, 0), 1, 1) = INFINITY;
  assert_false(sw_certify_largest(&blocks, 7, &certified, &error));
  assert_error(&error, SW_BAD_INPUT, "overflow");
  sw_blocks_clear(&blocks);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(certified_values_are_the_next_above_the_largest_eigenvalue),
      cmocka_unit_test(a_crowded_spectrum_is_still_bounded),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
