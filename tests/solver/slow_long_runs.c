/* What only shows after very many steps. */

#include "tests/support/check.h"
#include "tests/support/waves.h"

#include <cblas.h>

#include <math.h>
#include <stdlib.h>

static void energy_never_grows_with_a_sliver_and_absorbing_sides(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(
      (wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {2, 2}},
                    .problem = {.kind = TEST_ELASTIC, .degree = 2, .condition = SW_ABSORBING},
                    .grading = 10});
  sw_stepper_options options = {.step = 0.99 * test_wave_limit(wave, &sw_leapfrog)};
  sw_stepper *stepper = test_wave_start_noisy(wave, options, 1);
  const sw_stepper_status *now = sw_stepper_now(stepper);
  for (int step = 0; step < 1000000; step++) {
    double before = now->total;
    test_wave_advance(stepper, 1);
    assert_at_most(now->total, before + 1e-12 * now->initial);
  }
  assert_at_most(now->total, 0.1 * now->initial);
  assert_at_most(now->balance_error, 1e-10);
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

static void local_steps_keep_their_energy(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(
      (wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {5, 5}},
                    .problem = {.kind = TEST_ELASTIC, .degree = 1, .condition = SW_DIRICHLET},
                    .grading = 2.5});
  const sw_levels *levels = test_wave_take_levels(wave, 6);
  assert_in_range(levels->count, 4, SW_MAX_LEVELS);
  sw_stepper *stepper = test_wave_start_noisy(wave, (sw_stepper_options){.step = levels->step}, 1);
  test_wave_advance(stepper, 100000);
  print_message("balance error of local steps: %.1e\n", sw_stepper_now(stepper)->balance_error);
  assert_at_most(sw_stepper_now(stepper)->balance_error, 1e-10);
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

static double *long_run(wave_recipe recipe, int steps, double *balance, int *n) {
  test_wave *wave = test_wave_create(recipe);
  double *value = test_wave_bump(wave, 2, 0.4, 0.35);
  sw_stepper_options options = {.step = 0.99 * test_wave_limit(wave, &sw_leapfrog)};
  sw_stepper *stepper = test_wave_start(wave, options, value, NULL);
  test_wave_advance(stepper, steps);
  free(value);
  value = test_wave_value(wave, stepper);
  *balance = sw_stepper_now(stepper)->balance_error;
  *n = wave->n;
  sw_stepper_free(stepper);
  test_wave_free(wave);
  return value;
}

/* Rounding moves each frequency by about ε, and a step turns a mode by less than 3 radians, so the
 * phases drift by 3nε. Most of Maxwell's modes have nothing that pulls them back: there, each
 * step's rounding is summed twice over, to ε·n^1.5/√3. */
static void compare_precisions(wave_recipe recipe, int steps) {
  int n = 0;
  double balance = 0;
  double *truth = long_run(recipe, steps, &balance, &n);
  recipe.precision = SW_SINGLE;
  double *single = long_run(recipe, steps, &balance, &n);
  cblas_daxpy(n, -1, truth, 1, single, 1);
  double difference = cblas_dnrm2(n, single, 1) / cblas_dnrm2(n, truth, 1);
  print_message("kind %d, %d steps: difference %.1e, balance error %.1e\n", recipe.problem.kind,
                steps, difference, balance);
  double free_modes = recipe.problem.kind == TEST_MAXWELL ? pow(steps, 1.5) / sqrt(3) : 0;
  assert_at_most(balance, 1e-4);
  assert_at_most(difference, 0x1p-24 * (3 * steps + free_modes));
  free(truth);
  free(single);
}

static void single_precision_stays_near_double(void **state) {
  (void)state;
  for (int k = 0; k < 12; k++) {
    wave_recipe recipe = {.mesh = {.shape = k % 2 ? SW_TRIANGLE : SW_QUAD, .cells = {3, 3}},
                          .problem = {.kind = (test_kind)(k / 4),
                                      .degree = 3,
                                      .condition = k % 4 < 2 ? SW_DIRICHLET : SW_NEUMANN}};
    compare_precisions(recipe, 1000);
    compare_precisions(recipe, recipe.problem.kind == TEST_MAXWELL ? 10000 : 100000);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(energy_never_grows_with_a_sliver_and_absorbing_sides),
      cmocka_unit_test(local_steps_keep_their_energy),
      cmocka_unit_test(single_precision_stays_near_double),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
