/* A sector whose straight sides are joined by a rotation. */
#include "kernels/dense/global.h"
#include "kernels/mesh/draft.h"
#include "kernels/space/field.h"
#include "tests/support/check.h"
#include "tests/support/estimates.h"

/* One triangle on the axis, which is its own neighbour, and two more beyond it. */
static sw_mesh *sector(void) {
  sw_error error = {0};
  const double c = cos(1.2);
  const double s = sin(1.2);
  const double nodes[5][2] = {{0, 0}, {1, 0}, {c, s}, {1.7, 0}, {1.7 * c, 1.7 * s}};
  const sw_index cells[3][3] = {{0, 1, 2}, {1, 3, 2}, {2, 3, 4}};
  sw_draft *draft = sw_draft_create(2, &error);
  assert_ok(draft, &error);
  for (int k = 0; k < 5; k++)
    assert_int_equal(sw_draft_add_node(draft, nodes[k], &error), k);
  for (int k = 0; k < 3; k++)
    assert_ok(sw_draft_add_cell(draft, SW_TRIANGLE, 1, cells[k], k + 1, 0, &error), &error);
  sw_pairing pairing = {.rotation = {{c, -s, 0}, {s, c, 0}, {0, 0, 1}},
                        .node_count = 3,
                        .nodes = (sw_index[]){0, 1, 3}};
  assert_ok(sw_draft_add_pairing(draft, &pairing, &error), &error);
  sw_mesh *mesh = sw_mesh_build(draft, NULL, &error);
  assert_ok(mesh, &error);
  assert_true(mesh->rotation_count > 0);
  return mesh;
}

static bool spin(void *context, const double x[3], double *values, sw_error *error) {
  (void)context;
  (void)error;
  values[0] = -x[1];
  values[1] = x[0];
  return true;
}

static void turning_about_the_axis_takes_no_force(void **state) {
  (void)state;
  enum { UNKNOWNS = 12 };
  sw_error error = {0};
  test_problem *problem =
      test_problem_create(sector(), (test_problem_options){.kind = TEST_ELASTIC, .degree = 2});
  double u[3 * UNKNOWNS];
  double force[3 * UNKNOWNS];
  for (sw_index cell = 0; cell < 3; cell++)
    assert_ok(sw_cell_project(problem->space, cell, &(sw_function){spin, NULL}, &u[cell * UNKNOWNS],
                              &error),
              &error);
  assert_ok(sw_dense_apply(problem->space, &problem->penalty, u, force, &error), &error);
  for (int i = 0; i < 3 * UNKNOWNS; i++)
    assert_near(force[i], 0, 1e-11);
  test_problem_free(problem);
}

static void the_estimates_hold_in_every_physics(void **state) {
  (void)state;
  for (int k = 0; k < 2 * TEST_KIND_COUNT; k++) {
    test_problem *problem = test_problem_create(
        sector(),
        (test_problem_options){.kind = (test_kind)(k / 2), .degree = 3, .varying = k % 2});
    check_estimates(problem->space, SW_PENALTY_TRACTION, SW_MEAN_FLUX);
    check_estimates(problem->space, SW_PENALTY_TRACTION, SW_WEIGHTED_FLUX);
    test_problem_free(problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(turning_about_the_axis_takes_no_force),
      cmocka_unit_test(the_estimates_hold_in_every_physics),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
