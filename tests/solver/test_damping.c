/* Damping and absorbing faces against the dense D, and against waves that should leave. */
#include "kernels/operator/vector.h"

#include "kernels/support/memory.h"
#include "solver/stepping/losses/losses.h"
#include "tests/support/check.h"
#include "tests/support/waves.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* Fills loss[n] with the stepper's loss for an undamped mean change. */
static void apply_loss(const test_wave *wave, double step, const double *undamped, double *loss) {
  sw_error error = {0};
  const sw_layout *layout = sw_operator_layout(wave->op);
  sw_losses losses = {0};
  void *input = sw_vector_create(wave->op, &error), *output = sw_vector_create(wave->op, &error);
  void *work = sw_alloc_aligned(2 * layout->length, layout->scalar_size, &error);
  assert_ok(sw_losses_init(&losses, wave->op, step, 0, &error) && input && output && work, &error);
  sw_index cells = wave->space->mesh->cell_count;
  for (sw_index cell = 0; cell < cells; cell++)
    sw_vector_set(layout, input, cell, undamped + wave->offsets[cell]);
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    if (sw_losses_touch(&losses, batch))
      sw_losses_apply(&losses, batch, sw_vector_batch(layout, input, batch),
                      sw_vector_batch(layout, output, batch), work);
  for (sw_index cell = 0; cell < cells; cell++)
    sw_vector_get(layout, output, cell, loss + wave->offsets[cell]);
  sw_losses_clear(&losses);
  free(input);
  free(output);
  free(work);
}

static void check_loss(wave_recipe recipe) {
  const double step = 0.02;
  test_wave *wave = test_wave_create(recipe);
  int n = wave->n;
  double *dense = test_wave_dense_damping(wave);
  double *mean = test_wave_noise(wave, 1, 1), *undamped = test_wave_noise(wave, 1, 1);
  double *loss = test_wave_noise(wave, 1, 0);
  cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, step / 2, dense, n, mean, 1, 1, undamped, 1);
  apply_loss(wave, step, undamped, loss);
  double scale = fabs(undamped[cblas_idamax(n, undamped, 1)]);
  for (int k = 0; k < n; k++)
    assert_near(undamped[k] - loss[k], mean[k],
                (recipe.precision == SW_SINGLE ? 1e-6 : 1e-11) * scale);
  free(dense);
  free(mean);
  free(undamped);
  free(loss);
  test_wave_free(wave);
}

static void block_solves_equal_the_dense_one(void **state) {
  (void)state;
  uint64_t seed = 0;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (test_kind kind = 0; kind < TEST_KIND_COUNT; kind++)
      for (int variant = 0; variant < 2; variant++, seed++) {
        int dimension = sw_shapes[shape].dimension;
        if (dimension == 1 && kind != TEST_ACOUSTIC)
          continue;
        bool tensor = sw_shapes[shape].tensor, small = dimension == 3 && !tensor;
        check_loss(
            (wave_recipe){.mesh = {.shape = shape,
                                   .cells = {2, small ? 1 : 2, small ? 1 : 2},
                                   .distortion = 0.6 * variant,
                                   .order = variant && seed % 4 == 1 ? 2 : 1,
                                   .shuffled = seed % 3 == 0,
                                   .periodic = {false, tensor && dimension > 1 && seed % 5 < 2},
                                   .seed = seed},
                          .problem = {.kind = kind,
                                      .seed = seed,
                                      .degree = small && kind > TEST_ELASTIC ? 1 : 2,
                                      .varying = variant && seed % 3 == 1,
                                      .damping = seed % 7 < 2 ? 5 : 0,
                                      .condition = SW_ABSORBING},
                          .sponge = seed % 3 == 2 ? 0 : 100,
                          .precision = seed % 5 == 4 ? SW_SINGLE : SW_DOUBLE});
      }
}

/* Both P and S waves, along the normal, where the condition is exact. */
static void plane_waves_leave_without_echo(void **state) {
  (void)state;
  for (sw_shape shape = SW_TRIANGLE; shape <= SW_QUAD; shape++) {
    test_wave *wave = test_wave_create((wave_recipe){
        .mesh = {.shape = shape, .cells = {12, 1}, .size = {1, 0.1}, .periodic = {0, 1}},
        .problem = {.kind = TEST_ELASTIC, .degree = 4, .condition = SW_ABSORBING}});
    double *value = test_wave_bump(wave, 1, 0.5, 0.1);
    sw_stepper *stepper = test_wave_start(wave, (sw_stepper_options){.step = 1e-3}, value, NULL);
    test_wave_advance(stepper, 1000);
    const sw_stepper_status *now = sw_stepper_now(stepper);
    assert_at_most(now->total, 1e-4 * now->initial);
    assert_at_most(now->balance_error, 1e-12);
    sw_stepper_free(stepper);
    free(value);
    test_wave_free(wave);
  }
}

/* As in a metal, where σΔt is huge: the start must not kick the field. */
static void stiff_damping_freezes_the_field(void **state) {
  (void)state;
  test_wave *wave = test_wave_create(
      (wave_recipe){.mesh = {.shape = SW_TRIANGLE},
                    .problem = {.kind = TEST_MAXWELL, .degree = 2, .damping = 1e12}});
  sw_stepper *stepper = test_wave_start_noisy(wave, (sw_stepper_options){.step = 0.01}, 1);
  test_wave_advance(stepper, 100);
  double *first = test_wave_noise(wave, 1, 1), *last = test_wave_value(wave, stepper);
  for (int k = 0; k < wave->n; k++)
    assert_near(last[k], first[k], 1e-6);
  assert_at_most(sw_stepper_now(stepper)->balance_error, 1e-12);
  free(first);
  free(last);
  sw_stepper_free(stepper);
  test_wave_free(wave);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(block_solves_equal_the_dense_one),
      cmocka_unit_test(plane_waves_leave_without_echo),
      cmocka_unit_test(stiff_damping_freezes_the_field),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
