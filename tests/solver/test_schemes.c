/* Order in time, energy, reproducibility and single precision of the global schemes. */
#include "tests/support/check.h"
#include "tests/support/waves.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static wave_recipe triangles(test_kind kind) {
  return (wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {3, 3}, .distortion = 0.5},
                       .problem = {.kind = kind, .degree = 2}};
}

static void check_order(wave_recipe recipe, const sw_scheme *scheme, double order, int steps) {
  test_wave *wave = test_wave_create(recipe);
  double limit = test_wave_limit(wave, scheme);
  time_errors coarse = test_wave_time_errors(wave, scheme, 0.2 / limit, 30 * limit, steps);
  time_errors fine = test_wave_time_errors(wave, scheme, 0.2 / limit, 30 * limit, 2 * steps);
  assert_near(log2(coarse.value / fine.value), order, 0.15);
  assert_near(log2(coarse.rate / fine.rate), order, 0.15);
  assert_at_most(fmax(coarse.balance, fine.balance), 1e-13);
  test_wave_free(wave);
}

static void leapfrog_is_second_order_with_loads_and_losses(void **state) {
  (void)state;
  wave_recipe recipe = triangles(TEST_ELASTIC);
  check_order(recipe, &sw_leapfrog, 2, 120);
  recipe.problem.condition = SW_ABSORBING;
  recipe.sponge = 20;
  check_order(recipe, &sw_leapfrog, 2, 600);
}

static void lax_wendroff_is_fourth_order_with_loads(void **state) {
  (void)state;
  check_order(triangles(TEST_ELASTIC), &sw_lax_wendroff, 4, 120);
  wave_recipe damped = triangles(TEST_ELASTIC);
  damped.sponge = 20;
  check_order(damped, &sw_lax_wendroff, 2, 600);
  damped.problem.condition = SW_ABSORBING;
  check_order(damped, &sw_lax_wendroff, 2, 600);
}

/* The proof of its stability, tried at the true limit with losses from faint to stiff. */
static void lax_wendroff_only_loses_energy(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 18; seed++) {
    sw_shape shape = (sw_shape)(SW_LINE + seed % (SW_SHAPE_COUNT - SW_LINE));
    bool solid = sw_shapes[shape].dimension == 3;
    test_wave *wave = test_wave_create((wave_recipe){
        .mesh = {.shape = shape, .cells = {2, 2 - solid, 1}, .distortion = 0.4, .seed = seed},
        .problem = {.kind = shape == SW_LINE ? TEST_ACOUSTIC : (test_kind)(seed % 3),
                    .seed = seed,
                    .degree = solid ? 2 : 4,
                    .condition = seed % 4 == 3 ? SW_DIRICHLET : SW_ABSORBING},
        .sponge = seed % 2 ? pow(10, (double)(seed % 5)) : 0});
    double step = 0.9999 * test_wave_limit(wave, &sw_lax_wendroff);
    sw_stepper *stepper = test_wave_start_noisy(
        wave, (sw_stepper_options){.scheme = &sw_lax_wendroff, .step = step}, 1);
    const sw_stepper_status *now = sw_stepper_now(stepper);
    test_wave_advance(stepper, 1);
    for (int k = 0; k < 2000; k++) {
      double before = now->total;
      test_wave_advance(stepper, 1);
      assert_at_most(now->total, before + 1e-12 * now->initial);
      assert_at_most(-now->total, 1e-12 * now->initial);
    }
    assert_true(now->dissipated > 0);
    /* So near the limit, the mass of the top mode magnifies round-off 5,000 times. */
    assert_at_most(now->balance_error, 1e-10);
    sw_stepper_free(stepper);
    test_wave_free(wave);
  }
}

static void energy_is_constant_from_random_data(void **state) {
  (void)state;
  for (test_kind kind = TEST_ACOUSTIC; kind <= TEST_MAXWELL; kind++) {
    wave_recipe recipe = triangles(kind);
    recipe.problem.condition = SW_DIRICHLET;
    test_wave *wave = test_wave_create(recipe);
    for (int s = 0; s < 2; s++) {
      double step = 0.99 * test_wave_limit(wave, sw_schemes[s]);
      double *value = test_wave_noise(wave, 1, 1);
      sw_stepper *stepper = test_wave_start(
          wave, (sw_stepper_options){.scheme = sw_schemes[s], .step = step}, value, NULL);
      test_wave_advance(stepper, 10000);
      const sw_stepper_status *now = sw_stepper_now(stepper);
      assert_true(now->initial > 0 && now->work == 0 && now->dissipated == 0);
      assert_near(now->total, now->initial, 1e-11 * now->initial);
      assert_at_most(now->balance_error, 1e-11);
      free(value);
      sw_stepper_free(stepper);
    }
    test_wave_free(wave);
  }
}

/* On a free line, a uniform f = cos t moves all of it alike, with u' = sin t. */
static void energies_are_those_of_the_whole_time_level(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(
      (wave_recipe){.mesh = {.shape = SW_LINE, .cells = {4}}, .problem = {.degree = 1}});
  double uniform[8];
  for (int k = 0; k < 8; k++)
    uniform[k] = sqrt(1.0 / 8);
  harmonic_load load = {wave, 1, {uniform, NULL}, NULL};
  for (int s = 0; s < 2; s++) {
    sw_stepper_options options = {
        .scheme = sw_schemes[s], .step = 0.001, .load = test_harmonic_load(&load, 4)};
    sw_stepper *stepper = test_wave_start(wave, options, NULL, NULL);
    const sw_stepper_status *now = sw_stepper_now(stepper);
    assert_near(now->total, 0, 1e-20);
    test_wave_advance(stepper, 700);
    assert_near(now->time, 0.7, 1e-15);
    assert_near(now->kinetic, sin(0.7) * sin(0.7) / 2, 1e-6);
    assert_near(now->work, now->kinetic, 1e-12);
    sw_stepper_free(stepper);
  }
  test_wave_free(wave);
}

/* Moves the run to a new stepper with another thread count every ten steps. */
static void check_same_bits(const test_wave *wave, const sw_scheme *scheme, double step) {
  double *shape = test_wave_noise(wave, 5, 1e20);
  harmonic_load load = {wave, 300, {NULL, shape}, NULL};
  sw_stepper_options options = {
      .scheme = scheme, .step = step, .load = test_harmonic_load(&load, 400)};
  omp_set_num_threads(1);
  sw_stepper *whole = test_wave_start(wave, options, NULL, NULL);
  test_wave_advance(whole, 30);
  omp_set_num_threads(2);
  sw_stepper *pieces = test_wave_start(wave, options, NULL, NULL);
  for (int threads = 3; threads >= 1; threads--) {
    omp_set_num_threads(threads);
    sw_stepper *next = test_wave_resume(wave, &options, pieces);
    sw_stepper_free(pieces);
    test_wave_advance(pieces = next, 10);
  }
  double *values[2] = {test_wave_value(wave, whole), test_wave_value(wave, pieces)};
  sw_state states[2];
  sw_stepper_list_state(whole, &states[0]);
  sw_stepper_list_state(pieces, &states[1]);
  assert_true(sw_stepper_now(whole)->work > 0);
  assert_memory_equal(values[0], values[1], (size_t)wave->n * sizeof(double));
  for (int k = 0; k < states[0].list_count; k++)
    assert_memory_equal(states[0].lists[k].values, states[1].lists[k].values, sizeof(double));
  free(values[0]);
  free(values[1]);
  free(shape);
  sw_stepper_free(whole);
  sw_stepper_free(pieces);
}

static void threads_and_checkpoints_change_no_bit(void **state) {
  (void)state;
  for (int k = 0; k < 4; k++) {
    bool lossy = sw_schemes[k % 2] == &sw_leapfrog;
    test_wave *wave =
        test_wave_create((wave_recipe){.mesh = {.shape = SW_TRIANGLE, .cells = {24, 24}},
                                       .problem = {.kind = TEST_ELASTIC,
                                                   .degree = 2,
                                                   .condition = lossy ? SW_ABSORBING : SW_NEUMANN},
                                       .sponge = lossy ? 30 : 0,
                                       .grading = lossy ? 1.2 : 0,
                                       .precision = k / 2 ? SW_SINGLE : SW_DOUBLE});
    check_same_bits(wave, sw_schemes[k % 2], 5e-4);
    if (lossy) {
      const sw_levels *levels = test_wave_take_levels(wave, 3);
      assert_in_range(levels->count, 3, SW_MAX_LEVELS);
      check_same_bits(wave, &sw_leapfrog, levels->step);
    }
    test_wave_free(wave);
  }
}

/* Rises from 1e-174 of its peak, like the tail of a late wavelet. */
static bool add_pulse(void *context, sw_index entry, double time, double *unknowns,
                      sw_error *error) {
  (void)entry;
  (void)error;
  unknowns[1] += *(double *)context * exp(-pow(20 * (time - 1), 2));
  return true;
}

static double *pulse_response(sw_precision precision, const sw_scheme *scheme, double amplitude,
                              double initial, int *n) {
  wave_recipe recipe = triangles(TEST_ELASTIC);
  recipe.precision = precision;
  recipe.problem.condition = SW_DIRICHLET;
  test_wave *wave = test_wave_create(recipe);
  sw_stepper_options options = {.scheme = scheme,
                                .step = 0.004,
                                .load = {.count = 1, .add = add_pulse, .context = &amplitude}};
  sw_stepper *stepper = test_wave_start_noisy(wave, options, initial);
  test_wave_advance(stepper, 400);
  assert_at_most(sw_stepper_now(stepper)->balance_error, precision == SW_SINGLE ? 1e-5 : 1e-13);
  double *value = test_wave_value(wave, stepper);
  *n = wave->n;
  sw_stepper_free(stepper);
  test_wave_free(wave);
  return value;
}

static void single_precision_follows_double_at_any_amplitude(void **state) {
  (void)state;
  static const double amplitudes[][2] = {{1, 0},     {1e45, 0}, {1e-45, 0},
                                         {0, 1e-45}, {0, 1e45}, {1e30, 1e-30}};
  for (int k = 0; k < 12; k++) {
    int n = 0;
    const double *given = amplitudes[k / 2];
    double *truth = pulse_response(SW_DOUBLE, sw_schemes[k % 2], given[0], given[1], &n);
    double *single = pulse_response(SW_SINGLE, sw_schemes[k % 2], given[0], given[1], &n);
    double peak = 0;
    for (int i = 0; i < n; i++)
      peak = fmax(peak, fabs(truth[i]));
    assert_true(peak > 0);
    for (int i = 0; i < n; i++)
      assert_near(single[i], truth[i], 1e-4 * peak);
    free(truth);
    free(single);
  }
}

static void a_load_that_is_not_finite_is_bad_input(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(triangles(TEST_ACOUSTIC));
  double amplitude = 1;
  sw_stepper_options options = {.step = 0.001,
                                .load = {.count = 1, .add = add_pulse, .context = &amplitude}};
  sw_stepper *stepper = test_wave_start(wave, options, NULL, NULL);
  amplitude = NAN;
  sw_error error = {0};
  assert_false(sw_stepper_advance(stepper, &error));
  assert_error(&error, SW_BAD_INPUT, "not finite at t = 0.001");
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(leapfrog_is_second_order_with_loads_and_losses),
      cmocka_unit_test(lax_wendroff_is_fourth_order_with_loads),
      cmocka_unit_test(lax_wendroff_only_loses_energy),
      cmocka_unit_test(energy_is_constant_from_random_data),
      cmocka_unit_test(energies_are_those_of_the_whole_time_level),
      cmocka_unit_test(threads_and_checkpoints_change_no_bit),
      cmocka_unit_test(single_precision_follows_double_at_any_amplitude),
      cmocka_unit_test(a_load_that_is_not_finite_is_bad_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
