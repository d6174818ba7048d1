/* Local time steps: the filter against its definition, its spectrum, its order and its energy. */
#include "kernels/dense/global.h"
#include "kernels/support/memory.h"
#include "tests/support/check.h"
#include "tests/support/waves.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Δt²B₀ by the recursion on dense matrices. */
static double *dense_filtered(const test_wave *wave) {
  sw_error error = {0};
  int n = wave->n;
  const sw_levels *levels = wave->levels;
  double *matrix = sw_dense_matrix(wave->space, &wave->penalties->penalty, &error);
  double *selected = sw_new(double, n *n, &error);
  assert_ok(matrix && selected, &error);
  cblas_dscal(n * n, levels->step * levels->step, matrix, 1);
  for (int level = levels->count - 2; level >= 0; level--) {
    int rows = 0;
    for (sw_index cell = 0; cell < wave->space->mesh->cell_count; cell++)
      for (int64_t k = wave->offsets[cell];
           levels->levels[cell] > level && k < wave->offsets[cell + 1]; k++)
        memcpy(selected + n * rows++, matrix + n * k, (size_t)n * sizeof *matrix);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, rows, -1 / (12 * pow(3, level)),
                selected, n, selected, n, 1, matrix, n);
  }
  free(selected);
  return matrix;
}

/* From rest, the first step changes u by -Δt²B₀u/2. */
static void check_first_step(const test_wave *wave, const double *filtered) {
  int n = wave->n;
  double *value = test_wave_noise(wave, 7, 1);
  sw_stepper *stepper =
      test_wave_start(wave, (sw_stepper_options){.step = wave->levels->step}, value, NULL);
  test_wave_advance(stepper, 1);
  double *next = test_wave_value(wave, stepper);
  for (int k = 0; k < n; k++)
    assert_near(next[k], value[k] - cblas_ddot(n, filtered + k * n, 1, value, 1) / 2,
                1e-12 * pow(3, wave->levels->count));
  sw_stepper_free(stepper);
  free(value);
  free(next);
}

static void check_spectrum(const test_wave *wave) {
  double *filtered = dense_filtered(wave), *eigenvalues = test_wave_noise(wave, 0, 0);
  check_first_step(wave, filtered);
  assert_int_equal(
      LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', wave->n, filtered, wave->n, eigenvalues), 0);
  assert_at_most(-eigenvalues[0], 1e-13 * pow(3, wave->levels->count));
  assert_at_most(eigenvalues[wave->n - 1], 3.9999);
  free(filtered);
  free(eigenvalues);
}

static wave_recipe graded_recipe(uint64_t seed) {
  static const mesh_recipe meshes[] = {
      {.shape = SW_LINE, .cells = {120}},
      {.shape = SW_TRIANGLE, .cells = {6, 5}},
      {.shape = SW_QUAD, .cells = {4, 4}, .refinements = 2},
      {.shape = SW_QUAD, .mixed = true, .cells = {6, 5}, .periodic = {true}},
      {.shape = SW_TET, .cells = {3, 2, 1}},
      {.shape = SW_HEX, .cells = {5, 2, 2}},
      {.shape = SW_HEX, .mixed = true, .cells = {2, 2, 1}}};
  wave_recipe recipe = {.mesh = meshes[seed % 7],
                        .grading = seed % 7 == 3 ? 0 : 1.5 + (double)(seed % 3) / 2};
  recipe.mesh.distortion = recipe.mesh.refinements ? 0 : 0.3 * (double)(seed % 2);
  if (recipe.mesh.refinements)
    recipe.grading = 0;
  recipe.mesh.seed = seed;
  recipe.mesh.regions = 5;
  recipe.problem =
      (test_problem_options){.kind = seed % 7 ? (test_kind)(seed % TEST_KIND_COUNT) : TEST_ACOUSTIC,
                             .seed = seed,
                             .degree = seed % 7 ? 1 : 2,
                             .contrast = seed % 4 ? 30 : 0,
                             .condition = (sw_condition)(seed % 2)};
  return recipe;
}

static void the_spectrum_lies_between_0_and_4(void **state) {
  (void)state;
  int chosen = 0;
  for (uint64_t seed = 0; seed < 28; seed++) {
    test_wave *wave = test_wave_create(graded_recipe(seed));
    if (test_wave_take_levels(wave, 0)->count > 1) {
      chosen++;
      check_spectrum(wave);
    }
    assert_in_range(test_wave_take_levels(wave, 2 + (double)(seed % 5))->count, 2, SW_MAX_LEVELS);
    check_spectrum(wave);
    test_wave_free(wave);
  }
  assert_true(chosen > 0); /* on meshes this small they seldom pay */
}

static void a_uniform_mesh_takes_global_steps(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(
      (wave_recipe){.mesh = {.shape = SW_QUAD, .cells = {20, 20}}, .problem = {.degree = 2}});
  assert_int_equal(test_wave_take_levels(wave, 0)->count, 1);
  test_wave_free(wave);
}

/* The load covers all levels, and the absorbing faces the finest and the coarsest. */
static void local_steps_are_second_order_and_keep_the_balance(void **state) {
  (void)state;
  for (sw_condition condition = SW_DIRICHLET; condition <= SW_ABSORBING; condition++) {
    test_wave *wave = test_wave_create(
        (wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {5, 5}},
                      .problem = {.kind = TEST_ELASTIC, .degree = 1, .condition = condition},
                      .grading = 2.5});
    const sw_levels *levels = test_wave_take_levels(wave, 6);
    assert_in_range(levels->count, 4, SW_MAX_LEVELS);
    assert_true(levels->cells[0] > 0);
    double step = levels->step;
    assert_at_most(test_wave_time_errors(wave, &sw_leapfrog, 0.1 / step, 40 * step, 40).balance,
                   1e-12);
    time_errors coarse = test_wave_time_errors(wave, &sw_leapfrog, 0.1 / step, 10 * step, 400);
    time_errors fine = test_wave_time_errors(wave, &sw_leapfrog, 0.1 / step, 10 * step, 800);
    assert_near(log2(coarse.value / fine.value), 2, 0.15);
    test_wave_free(wave);
  }
}

static void lax_wendroff_takes_the_same_levels_at_a_longer_step(void **state) {
  (void)state;
  for (sw_condition condition = SW_DIRICHLET; condition <= SW_ABSORBING; condition++) {
    test_wave *wave = test_wave_create(
        (wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {5, 5}},
                      .problem = {.kind = TEST_ELASTIC, .degree = 1, .condition = condition},
                      .grading = 2.5});
    const sw_scheme *scheme = &sw_lax_wendroff;
    double step = sqrt(3) * test_wave_take_levels(wave, 6)->step;
    assert_at_most(test_wave_time_errors(wave, scheme, 0.1 / step, 40 * step, 40).balance, 1e-12);
    time_errors coarse = test_wave_time_errors(wave, scheme, 0.1 / step, 10 * step, 800);
    time_errors fine = test_wave_time_errors(wave, scheme, 0.1 / step, 10 * step, 1600);
    assert_near(log2(coarse.value / fine.value), 2, 0.15);

    sw_stepper *stepper =
        test_wave_start_noisy(wave, (sw_stepper_options){.scheme = scheme, .step = step}, 1);
    const sw_stepper_status *now = sw_stepper_now(stepper);
    test_wave_advance(stepper, 5000);
    assert_in_range(lround(100 * now->total / now->initial), 0, 100);
    assert_at_most(now->balance_error, 1e-11);
    sw_stepper_free(stepper);
    test_wave_free(wave);
  }
}

/* The cells shrink towards the side x = 0, and to one fortieth at last. */
static void small_absorbing_cells_stay_out_of_fine_levels(void **state) {
  (void)state;
  for (sw_condition condition = SW_DIRICHLET; condition <= SW_ABSORBING; condition++) {
    test_wave *wave =
        test_wave_create((wave_recipe){.mesh = {.shape = SW_LINE, .cells = {200}},
                                       .problem = {.degree = 2, .condition = condition},
                                       .grading = 1.6});
    assert_int_equal(test_wave_take_levels(wave, 0)->count > 1, condition != SW_ABSORBING);
    test_wave_free(wave);
  }
}

static void too_long_a_coarse_step_is_caught(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(graded_recipe(1));
  double step = test_wave_take_levels(wave, 4)->step;
  sw_stepper *stepper = test_wave_start_noisy(wave, (sw_stepper_options){.step = 1.5 * step}, 1);
  sw_error error = {0};
  for (int level = 0; level < 100 && !sw_failed(&error); level++)
    sw_stepper_advance(stepper, &error);
  assert_error(&error, SW_UNSTABLE, "time step is too large");
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_spectrum_lies_between_0_and_4),
      cmocka_unit_test(a_uniform_mesh_takes_global_steps),
      cmocka_unit_test(local_steps_are_second_order_and_keep_the_balance),
      cmocka_unit_test(lax_wendroff_takes_the_same_levels_at_a_longer_step),
      cmocka_unit_test(small_absorbing_cells_stay_out_of_fine_levels),
      cmocka_unit_test(too_long_a_coarse_step_is_caught),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
