/* Fluids, Q, poles and walls, alone and mixed. */
#include "tests/support/cases.h"
#include "tests/support/check.h"
#include "tests/support/media.h"

static void no_mode_grows(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < MEDIA_FAMILIES; seed++)
    check_amplification(seed);
}

static void energy_never_rises(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 6 * MEDIA_FAMILIES; seed++)
    check_energy_falls(seed, 200);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(no_mode_grows),
                                     cmocka_unit_test(energy_never_rises)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
