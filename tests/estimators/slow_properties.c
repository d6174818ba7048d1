/* The guarantee on random meshes and media. The arguments FIRST_SEED and COUNT try others. */
#include "tests/support/check.h"
#include "tests/support/estimates.h"

#include <stdlib.h>

static uint64_t seed = 100;
static long count = 60;

static void the_estimates_hold_on_random_problems(void **state) {
  (void)state;
  for (; count > 0; seed++)
    count -= check_random_estimates(seed, 900);
}

int main(int argc, char **argv) {
  if (argc == 3) {
    seed = strtoul(argv[1], NULL, 10);
    count = strtol(argv[2], NULL, 10);
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_estimates_hold_on_random_problems)};
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  if (failures)
    print_error("The seed was %lu.\n", (unsigned long)seed);
  return failures;
}
