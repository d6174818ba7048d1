/* Hexahedra of high degree: their assembly against the dense forms, and the quick search against
 * the full one. */
#include "estimators/kappas.h"
#include "tests/support/check.h"
#include "tests/support/estimates.h"
#include "tests/support/meshes.h"
#include "tests/support/problems.h"

static test_problem *hexahedra(uint64_t seed, int degree, int cells) {
  mesh_recipe mesh = {.shape = SW_HEX,
                      .cells = {2, cells, cells},
                      .size = {1, seed % 3 ? 1 : 0.2, 1},
                      .distortion = seed % 2 ? 0.5 : 0,
                      .order = seed % 6 == 5 ? 2 : 1,
                      .shuffled = true,
                      .regions = 3,
                      .seed = seed};
  return test_problem_create(test_mesh(mesh),
                             (test_problem_options){.kind = (test_kind)(seed / 2 % TEST_KIND_COUNT),
                                                    .seed = seed,
                                                    .degree = degree,
                                                    .contrast = 5,
                                                    .varying = seed % 4 != 2,
                                                    .mixed_conditions = true});
}

static void assembly_by_lines_gives_the_dense_forms(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 2 * (uint64_t)TEST_KIND_COUNT; seed++) {
    test_problem *problem = hexahedra(seed, seed < 2 ? 5 : 3, 1);
    check_estimates(problem->space, seed % 3 ? SW_PENALTY_TRACTION : SW_PENALTY_GRADIENT,
                    (sw_flux)(seed / 3 % 2));
    test_problem_free(problem);
  }
}

/* Returns how many cells took the bound by lines, or so it seems. */
static int check_quick(const sw_space *space) {
  sw_error error = {0};
  sw_penalty_options options = {.factor = 1.1, .flux = SW_WEIGHTED_FLUX};
  sw_penalties *full = sw_penalties_create(space, &options, NULL, &error);
  options.search = SW_QUICK_SEARCH;
  sw_penalties *quick = sw_penalties_create(space, &options, NULL, &error);
  assert_ok(full && quick, &error);
  assert_true(quick->margin > 1);
  sw_penalty same = quick->penalty;
  same.quick = false;
  sw_bound *bounds[3] = {test_bound(space, &full->penalty, 0),
                         test_bound(space, &quick->penalty, 0), test_bound(space, &same, 0)};
  int loose = 0;
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++) {
    double ratio = quick->penalty.eta[cell] / full->penalty.eta[cell];
    assert_at_most(1 / SW_QUICK_SLACK, ratio * (1 + 1e-6));
    loose += ratio > 1.2;
    ratio = bounds[1]->cell_eigenvalues[cell] / bounds[2]->cell_eigenvalues[cell];
    assert_at_most(1, ratio);
    assert_at_most(ratio, 1.2);
  }
  print_message("step %.3f, %d loose cells\n", sqrt(bounds[0]->best / bounds[1]->best), loose);
  assert_at_most(0.9, sqrt(bounds[0]->best / bounds[1]->best));
  for (int k = 0; k < 3; k++)
    sw_bound_free(bounds[k]);
  sw_penalties_free(full);
  sw_penalties_free(quick);
  return loose;
}

static void a_quick_search_is_a_proof_and_keeps_the_step(void **state) {
  (void)state;
  int loose = 0;
  for (uint64_t seed = 0; seed < 2 * (uint64_t)TEST_KIND_COUNT; seed++) {
    test_problem *problem = hexahedra(seed, seed < 2 ? 6 : 4, 2);
    loose += check_quick(problem->space);
    test_problem_free(problem);
  }
  assert_true(loose > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(assembly_by_lines_gives_the_dense_forms),
      cmocka_unit_test(a_quick_search_is_a_proof_and_keeps_the_step),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
