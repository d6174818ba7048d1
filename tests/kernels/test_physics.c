#include "kernels/physics/waves.h"
#include "tests/support/check.h"

#include <math.h>

static const sw_material rock = {.rho = 2, .direct = 3, .transposed = 3, .trace = 5};
static const sw_material vacuum = {.rho = 4, .direct = 1, .transposed = -1};
static const sw_material water = {.rho = 1, .trace = 9};

static sw_material as_matrix(sw_material material) {
  double matrix[81];
  sw_material_matrix(&material, 3, 3, matrix);
  for (int i = 0; i < 81; i++)
    material.matrix[i] = matrix[i];
  material.anisotropic = true;
  return material;
}

static void check_waves(sw_material isotropic, double across, double along, bool singular) {
  const sw_material forms[2] = {isotropic, as_matrix(isotropic)};
  const double n[3] = {2.0 / 7, 3.0 / 7, -6.0 / 7};
  for (int k = 0; k < 2; k++) {
    double slowest;
    double fastest;
    sw_material_speeds(&forms[k], 3, 3, &slowest, &fastest);
    assert_near(slowest, across > 0 ? across : along, 1e-14);
    assert_near(fastest, fmax(across, along), 1e-14);
    double impedance[9];
    sw_material_impedance(&forms[k], 3, 3, n, impedance);
    for (int a = 0; a < 3; a++)
      for (int b = 0; b < 3; b++)
        assert_near(impedance[3 * a + b],
                    isotropic.rho * (across * (a == b) + (along - across) * n[a] * n[b]), 1e-14);
    assert_true(sw_material_semidefinite(&forms[k], 3, 3));
    assert_int_equal(sw_material_singular(&forms[k], 3, 3), singular);
  }
}

static void speeds_and_impedances_are_the_textbook_ones(void **state) {
  (void)state;
  check_waves(rock, sqrt(1.5), sqrt(5.5), false);
  check_waves(vacuum, 0.5, 0, true);
  check_waves(water, 0, 3, true);
}

static void indefinite_and_skew_tensors_are_found(void **state) {
  (void)state;
  sw_material material = rock;
  material.trace = -2.001;
  assert_false(sw_material_semidefinite(&material, 3, 3));
  material = as_matrix(rock);
  material.matrix[1] += 1e-6;
  assert_false(sw_material_semidefinite(&material, 3, 3));
  material = (sw_material){.anisotropic = true, .matrix = {0, 1, 1, 0}};
  assert_false(sw_material_semidefinite(&material, 2, 1));
  material = (sw_material){.anisotropic = true, .matrix = {1, 0, 0, NAN}};
  assert_false(sw_material_semidefinite(&material, 2, 1));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(speeds_and_impedances_are_the_textbook_ones),
      cmocka_unit_test(indefinite_and_skew_tensors_are_found),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
