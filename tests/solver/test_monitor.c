/* Instability is caught early and in the right place, and nothing else is. */
#include "kernels/dense/global.h"
#include "tests/support/check.h"
#include "tests/support/waves.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum { BOUNDARIES = 4, CASES = 4 * BOUNDARIES * 2 };

/* Each physics with each boundary type, in both precisions. */
static wave_recipe case_number(int number) {
  static const test_kind kinds[] = {TEST_ACOUSTIC, TEST_ELASTIC, TEST_MAXWELL, TEST_GENERAL};
  int boundary = number / 4 % BOUNDARIES;
  bool periodic = boundary == 3;
  return (wave_recipe){.mesh = {.shape = number % 3 ? SW_TRIANGLE : SW_QUAD,
                                .cells = {3, 2},
                                .distortion = 0.4,
                                .periodic = {periodic, periodic},
                                .seed = (uint64_t)number},
                       .problem = {.kind = kinds[number % 4],
                                   .degree = 2,
                                   .damping = number % 5 == 0,
                                   .condition = periodic ? SW_NEUMANN : (sw_condition)boundary},
                       .precision = number < CASES / 2 ? SW_DOUBLE : SW_SINGLE};
}

static double amplitude_of(int number) {
  return pow(1e30, number % 3 - 1);
}

/* How many of sw_schemes can run it. */
static int scheme_count(wave_recipe recipe) {
  bool lossy = recipe.problem.damping > 0 || recipe.problem.condition == SW_ABSORBING;
  return lossy ? 1 : SW_SCHEME_COUNT;
}

/* Returns the status at the alarm, which must come before the field has grown a hundredfold. */
static sw_stepper_status expect_alarm(const test_wave *wave, const sw_scheme *scheme, double step,
                                      double amplitude, const char *cause) {
  sw_stepper *stepper =
      test_wave_start_noisy(wave, (sw_stepper_options){.scheme = scheme, .step = step}, amplitude);
  sw_error error = {0};
  for (int level = 0; level < 500 && !sw_failed(&error); level++)
    sw_stepper_advance(stepper, &error);
  assert_error(&error, SW_UNSTABLE, cause);
  double *value = test_wave_value(wave, stepper);
  for (int k = 0; k < wave->n; k++)
    assert_at_most(fabs(value[k]), 100 * sqrt(wave->n) * amplitude);
  sw_stepper_status status = *sw_stepper_now(stepper);
  free(value);
  sw_stepper_free(stepper);
  return status;
}

static void the_alarm_separates_steps_just_above_and_below_the_limit(void **state) {
  (void)state;
  for (int number = 0; number < CASES; number++) {
    test_wave *wave = test_wave_create(case_number(number));
    for (const sw_scheme *const *scheme = sw_schemes;
         scheme < sw_schemes + scheme_count(wave->recipe); scheme++) {
      double limit = test_wave_limit(wave, *scheme), amplitude = amplitude_of(number);
      assert_true(expect_alarm(wave, *scheme, 1.01 * limit, amplitude, "time step is too large")
                      .instability.step_too_large);
      sw_stepper *stepper = test_wave_start_noisy(
          wave, (sw_stepper_options){.scheme = *scheme, .step = 0.995 * limit}, amplitude);
      test_wave_advance(stepper, 1000);
      sw_stepper_free(stepper);
    }
    test_wave_free(wave);
  }
}

static void a_small_penalty_is_caught_and_named(void **state) {
  (void)state;
  for (int number = 0; number < CASES; number++) {
    wave_recipe recipe = case_number(number);
    recipe.penalty_factor = 0.4;
    test_wave *wave = test_wave_create(recipe);
    for (const sw_scheme *const *scheme = sw_schemes; scheme < sw_schemes + scheme_count(recipe);
         scheme++)
      expect_alarm(wave, *scheme, 0.5 * test_wave_limit(wave, *scheme), amplitude_of(number),
                   "penalty is too small");
    test_wave_free(wave);
  }
}

static void the_place_is_the_smallest_cell(void **state) {
  (void)state;
  test_wave *wave = test_wave_create((wave_recipe){
      .mesh = {.shape = SW_QUAD, .cells = {4, 4}}, .problem = {.degree = 2}, .grading = 3});
  double step = 1.01 * test_wave_limit(wave, &sw_leapfrog);
  sw_stepper_status status = expect_alarm(wave, &sw_leapfrog, step, 1, "near (0.0078");
  assert_near(status.instability.place[1], 1.0 / 128, 1e-12);
  test_wave_free(wave);
}

static void a_step_that_overflows_at_once_is_still_unstable(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(case_number(CASES - 1));
  sw_stepper *stepper = test_wave_start_noisy(wave, (sw_stepper_options){.step = 1e12}, 1);
  sw_error error = {0};
  assert_false(sw_stepper_advance(stepper, &error));
  assert_error(&error, SW_UNSTABLE, "time step is too large");
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

/* The eigenvectors by rows, in the order of their eigenvalues. */
static double *dense_modes(const test_wave *wave, double *eigenvalues) {
  sw_error error = {0};
  double *modes = sw_dense_matrix(wave->space, &wave->penalties->penalty, &error);
  assert_ok(modes, &error);
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', wave->n, modes, wave->n, eigenvalues),
                   0);
  return modes;
}

/* Mode 0 is rigid, and the last is the one that nearly alternates. */
static void resonance_and_drift_raise_no_alarm(void **state) {
  (void)state;
  for (int number = 0; number < CASES; number += CASES / 2) {
    test_wave *wave = test_wave_create(case_number(number + 1));
    int n = wave->n;
    double *eigenvalues = test_wave_noise(wave, 0, 0), *modes = dense_modes(wave, eigenvalues);
    sw_stepper_options options = {.step = 0.995 * 2 / sqrt(eigenvalues[n - 1])};
    for (int k = 0; k < 2; k++) {
      sw_stepper *stepper = test_wave_start(wave, options, modes, k ? modes : NULL);
      test_wave_advance(stepper, 20000);
      sw_stepper_free(stepper);
    }
    const int driven[] = {0, 5, n - 1};
    for (int k = 0; k < 3; k++) {
      double half_turn = asin(options.step * sqrt(fabs(eigenvalues[driven[k]])) / 2);
      harmonic_load load = {
          wave, 2 * half_turn / options.step, {modes + driven[k] * n, NULL}, NULL};
      options.load = test_harmonic_load(&load, wave->space->mesh->cell_count);
      sw_stepper *stepper = test_wave_start(wave, options, NULL, NULL);
      test_wave_advance(stepper, 500);
      double early = sw_stepper_now(stepper)->total;
      test_wave_advance(stepper, 4500);
      assert_near(sw_stepper_now(stepper)->total / early, 100, 10);
      sw_stepper_free(stepper);
    }
    free(eigenvalues);
    free(modes);
    test_wave_free(wave);
  }
}

/* Single precision's squares underflow long before the field does. */
static void a_field_that_dies_away_raises_no_alarm(void **state) {
  (void)state;
  for (int number = CASES / 2; number < CASES; number++) {
    wave_recipe recipe = case_number(number);
    recipe.problem = (test_problem_options){.degree = 1, .damping = 3, .condition = SW_DIRICHLET};
    recipe.mesh.periodic[0] = false;
    test_wave *wave = test_wave_create(recipe);
    sw_stepper_options options = {.step = 0.3 * test_wave_limit(wave, &sw_leapfrog)};
    sw_stepper *stepper = test_wave_start_noisy(wave, options, 1);
    test_wave_advance(stepper, (int64_t)(100 / options.step));
    assert_true(sw_stepper_now(stepper)->kinetic == 0);
    sw_stepper_free(stepper);
    test_wave_free(wave);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_alarm_separates_steps_just_above_and_below_the_limit),
      cmocka_unit_test(a_small_penalty_is_caught_and_named),
      cmocka_unit_test(the_place_is_the_smallest_cell),
      cmocka_unit_test(a_step_that_overflows_at_once_is_still_unstable),
      cmocka_unit_test(resonance_and_drift_raise_no_alarm),
      cmocka_unit_test(a_field_that_dies_away_raises_no_alarm),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
