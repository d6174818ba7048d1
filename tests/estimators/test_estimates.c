#include "estimators/local/mirrors.h"
#include "estimators/local/screens.h"
#include "estimators/sharpness.h"
#include "estimators/spectrum.h"
#include "kernels/space/create.h"
#include "tests/support/check.h"
#include "tests/support/estimates.h"
#include "tests/support/meshes.h"

#include <omp.h>
#include <string.h>

static test_problem *problem_on(mesh_recipe recipe, test_kind kind, int degree) {
  return test_problem_create(test_mesh(recipe),
                             (test_problem_options){.kind = kind, .degree = degree});
}

static void check_kappa(mesh_recipe recipe, test_kind kind, int degree, sw_penalty_method method,
                        double expected) {
  test_problem *problem = problem_on(recipe, kind, degree);
  sw_penalties *penalties = test_penalties(problem->space, method, 1);
  assert_near(penalties->min, expected, 2e-7 * expected);
  assert_near(penalties->max, expected, 2e-7 * expected);
  sw_penalties_free(penalties);
  test_problem_free(problem);
}

static void kappa_has_its_known_values(void **state) {
  (void)state;
  mesh_recipe slab = {.shape = SW_QUAD, .size = {1000, 1}, .offset = {4e6, 5e5}};
  for (int p = 1; p <= SW_MAX_DEGREE; p++)
    check_kappa(slab, TEST_ACOUSTIC, p, SW_PENALTY_TRACTION, p * (p + 1));
  check_kappa((mesh_recipe){.shape = SW_HEX}, TEST_ACOUSTIC, 2, SW_PENALTY_GRADIENT, 30);
  check_kappa((mesh_recipe){.shape = SW_HEX}, TEST_MAXWELL, 2, SW_PENALTY_TRACTION, 18);
  mesh_recipe tets = {.shape = SW_TET, .distortion = 1};
  check_kappa(tets, TEST_ACOUSTIC, 1, SW_PENALTY_GRADIENT, 4);
  check_kappa(tets, TEST_FLUID, 1, SW_PENALTY_TRACTION, 4);
}

static void the_estimates_hold_on_small_random_problems(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int count = 0; count < 18; seed++)
    count += check_random_estimates(seed, 250);
}

/* Where C is singular, a slight distortion lifts part of the stiffness's kernel only slightly. */
static void singular_tensors_are_safe_on_slightly_distorted_hexahedra(void **state) {
  (void)state;
  const double distortions[] = {0.3, 4e-3, 1e-5, 1e-7};
  for (int k = 0; k < 8; k++) {
    mesh_recipe recipe = {.shape = SW_HEX, .cells = {2, 2, 1}, .distortion = distortions[k / 2]};
    test_problem *problem = problem_on(recipe, k % 2 ? TEST_FLUID : TEST_MAXWELL, 2);
    assert_int_equal(problem->space->cells[0].points, 4);
    sw_penalties *penalties = test_penalties(problem->space, SW_PENALTY_TRACTION, 1);
    double smallest;
    double largest;
    test_dense_spectrum(problem->space, &penalties->penalty, &smallest, &largest);
    assert_at_most(-smallest, 1e-14 * largest);
    assert_at_most(penalties->max, 60);
    sw_penalties_free(penalties);
    test_problem_free(problem);
  }
}

static void threads_change_nothing(void **state) {
  (void)state;
  mesh_recipe recipe = {.shape = SW_TET, .cells = {3, 3, 3}, .distortion = 0.2};
  test_problem *problem = problem_on(recipe, TEST_ACOUSTIC, 2);
  size_t bytes = (size_t)problem->mesh->cell_count * sizeof(double);
  sw_penalties *penalties[2];
  sw_bound *bounds[2];
  for (int k = 0; k < 2; k++) {
    omp_set_num_threads(3 - 2 * k);
    penalties[k] = test_penalties(problem->space, SW_PENALTY_TRACTION, 1.1);
    bounds[k] = test_bound(problem->space, &penalties[k]->penalty, -1);
  }
  assert_memory_equal(penalties[0]->penalty.eta, penalties[1]->penalty.eta, bytes);
  assert_memory_equal(bounds[0]->cell_eigenvalues, bounds[1]->cell_eigenvalues, bytes);
  assert_near(bounds[0]->eigenvalue, bounds[1]->eigenvalue, 0);
  assert_memory_equal(bounds[0]->place, bounds[1]->place, sizeof bounds[0]->place);
  for (int k = 0; k < 2; k++) {
    sw_penalties_free(penalties[k]);
    sw_bound_free(bounds[k]);
  }
  test_problem_free(problem);
}

static void check_hand_set(const sw_space *space, double eta, bool stable) {
  sw_error error = {0};
  const double by_hand[8] = {eta, eta, eta, eta, eta, eta, eta, eta};
  sw_penalties *penalties = sw_penalties_create(
      space, &(sw_penalty_options){.factor = 1.1, .by_hand = by_hand}, NULL, &error);
  assert_ok(penalties, &error);
  assert_near(penalties->margin, eta / 6, 1e-8);
  assert_int_equal(penalties->margin >= 1, stable);
  double smallest;
  double largest;
  test_dense_spectrum(space, &penalties->penalty, &smallest, &largest);
  sw_bound *bound = test_bound(space, &penalties->penalty, -1);
  assert_at_most(largest, bound->eigenvalue);
  sw_operator *op =
      sw_operator_create(space, &penalties->penalty, &(sw_operator_options){0}, &error);
  sw_ends ends = {0};
  assert_ok(op && sw_spectrum_ends(op, bound->eigenvalue, NULL, &ends, &error), &error);
  assert_int_equal(ends.indefinite, !stable);
  assert_near(ends.smallest, smallest, 0.01 * fabs(smallest) + 1e-12 * largest);
  sw_operator_free(op);
  sw_bound_free(bound);
  sw_penalties_free(penalties);
}

/* On periodic squares of degree 2, η = 6 is both proven and needed. */
static void hand_set_penalties_are_judged(void **state) {
  (void)state;
  mesh_recipe recipe = {.shape = SW_QUAD, .cells = {4, 4}, .periodic = {true, true}};
  test_problem *problem = problem_on(recipe, TEST_ACOUSTIC, 2);
  check_hand_set(problem->space, 6, true);
  check_hand_set(problem->space, 5.99, false);
  check_hand_set(problem->space, 0, false);
  test_problem_free(problem);
}

static sw_sharpness sharpness_of(int blocks, int copies) {
  sw_error error = {0};
  mesh_recipe recipe = {.shape = SW_TRIANGLE,
                        .cells = {blocks, blocks},
                        .size = {blocks, 0.7 * blocks},
                        .periodic = {true, true}};
  test_problem *problem = problem_on(recipe, TEST_ELASTIC, 2);
  sw_penalties *penalties = test_penalties(problem->space, SW_PENALTY_TRACTION, 1);
  sw_sharpness found = {0};
  assert_ok(sw_sharpness_find(problem->space, &penalties->penalty, copies, NULL, &found, &error),
            &error);
  sw_penalties_free(penalties);
  test_problem_free(problem);
  return found;
}

static void fourier_analysis_equals_the_tiled_mesh(void **state) {
  (void)state;
  for (int copies = 2; copies <= 5; copies++) {
    sw_sharpness unit = sharpness_of(1, copies);
    sw_sharpness tiled = sharpness_of(copies, 1);
    assert_near(unit.c_min, tiled.c_min, 4e-5);
    assert_near(unit.eigenvalue / tiled.eigenvalue, 1, 1e-8);
    assert_near(unit.bound / tiled.bound, 1, 1e-8);
  }
}

/* No stiffness at any Gauss point of the first cell, but some on its right side. */
static bool thin_wall(void *context, int32_t label, const double x[3], sw_material *material,
                      sw_error *error) {
  (void)context;
  (void)label;
  (void)error;
  *material = (sw_material){.rho = 1 + x[0], .direct = x[0] > 0.49};
  return true;
}

static void keep_warning(void *context, const char *message) {
  *(bool *)context = strstr(message, "(0.25)") && strstr(message, "jumps");
}

static void a_jump_inside_a_cell_is_safe_and_reported(void **state) {
  (void)state;
  sw_error error = {0};
  test_problem *problem = test_problem_create(test_mesh((mesh_recipe){.shape = SW_LINE}),
                                              (test_problem_options){.degree = 2, .varying = true});
  sw_medium medium = problem->space->medium;
  medium.at = thin_wall;
  sw_space *space = sw_space_create(problem->mesh, &medium, (int[8]){2, 2, 2, 2, 2, 2, 2, 2},
                                    (sw_condition[8]){0}, NULL, &error);
  assert_ok(space, &error);
  bool warned = false;
  sw_penalties *penalties =
      sw_penalties_create(space, &(sw_penalty_options){.factor = 1},
                          &(sw_observer){NULL, keep_warning, &warned}, &error);
  assert_ok(penalties, &error);
  assert_true(warned);
  check_estimates(space, SW_PENALTY_TRACTION, SW_MEAN_FLUX);
  sw_penalties_free(penalties);
  sw_space_free(space);
  test_problem_free(problem);
}

/* Each cell's bound against that of the same cell, solved for itself. */
static void mirrored_boxes_share_their_bounds(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 6; seed++) {
    mesh_recipe recipe = {.shape = SW_HEX,
                          .cells = {3, 3, 2 + (int)seed % 2},
                          .size = {1, seed < 4 ? 1 : 2, 1},
                          .shuffled = seed % 3 == 1,
                          .regions = seed < 2 ? 0 : 2,
                          .seed = seed};
    test_problem *problem = test_problem_create(
        test_mesh(recipe), (test_problem_options){.kind = seed == 5 ? TEST_MAXWELL : TEST_ELASTIC,
                                                  .seed = seed,
                                                  .degree = 3,
                                                  .contrast = seed < 2 ? 0 : 5,
                                                  .mixed_conditions = seed > 0});
    const sw_space *space = problem->space;
    sw_penalties *penalties = test_penalties(space, SW_PENALTY_TRACTION, 1.1);
    penalties->penalty.flux = seed % 2 ? SW_WEIGHTED_FLUX : SW_MEAN_FLUX;
    sw_bound *bound = test_bound(space, &penalties->penalty, 0);
    sw_error error = {0};
    sw_basis_tables tables;
    assert_ok(sw_basis_tables_init(&tables, space, &error), &error);
    sw_workspace work = sw_workspace_for(&tables, &error);
    sw_screens screens = {.space = space, .penalty = &penalties->penalty};
    sw_intern kinds = {.key_size = sizeof(sw_hash)};
    for (sw_index cell = 0; cell < space->mesh->cell_count; cell++) {
      double own = 0;
      sw_hash hash = {{0}};
      assert_ok(sw_cell_jobs.solve(&screens, &work, cell, &own, &error), &error);
      assert_near(bound->cell_eigenvalues[cell] / own, 1, 1e-12);
      assert_true(sw_hash_box(&hash, space, &penalties->penalty, cell));
      sw_intern_add(&kinds, &hash, &error);
    }
    if (seed == 0) /* in the middle of a layer, on its edges, and at its corners */
      assert_int_equal(kinds.count, 3);
    sw_intern_clear(&kinds);
    sw_workspace_clear(&work);
    sw_basis_tables_clear(&tables);
    sw_bound_free(bound);
    sw_penalties_free(penalties);
    test_problem_free(problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(mirrored_boxes_share_their_bounds),
      cmocka_unit_test(kappa_has_its_known_values),
      cmocka_unit_test(singular_tensors_are_safe_on_slightly_distorted_hexahedra),
      cmocka_unit_test(threads_change_nothing),
      cmocka_unit_test(fourier_analysis_equals_the_tiled_mesh),
      cmocka_unit_test(hand_set_penalties_are_judged),
      cmocka_unit_test(a_jump_inside_a_cell_is_safe_and_reported),
      cmocka_unit_test(the_estimates_hold_on_small_random_problems),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
