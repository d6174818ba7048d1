/* The space, its fields and the dense forms, against polynomials that they must get exactly. */
#include "kernels/dense/forms.h"
#include "kernels/dense/global.h"
#include "kernels/space/create.h"
#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"
#include "tests/support/problems.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* Component a is (k·x)^power / (a + 1), for one fixed k. */
static const double wave[3] = {0.7, -0.4, 0.9};

typedef struct {
  const sw_space *space;
  int power;
} polynomial;

static double along_wave(const double x[3]) {
  return 0.3 + wave[0] * x[0] + wave[1] * x[1] + wave[2] * x[2];
}

static bool polynomial_at(void *context, const double x[3], double *values, sw_error *error) {
  (void)error;
  const polynomial *u = context;
  for (int a = 0; a < u->space->field_components; a++)
    values[a] = pow(along_wave(x), u->power) / (a + 1);
  return true;
}

/* -∇·(C:∇u) of the square, in a medium that is the same everywhere. */
static bool square_forcing(void *context, const double x[3], double *values, sw_error *error) {
  const sw_space *space = context;
  int d = space->mesh->dimension;
  int m = space->field_components;
  sw_material material;
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  assert_ok(space->medium.at(space->medium.context, 0, x, &material, error), error);
  sw_material_matrix(&material, d, m, stiffness);
  for (int a = 0; a < m; a++) {
    values[a] = 0;
    for (int i = 0; i < d; i++)
      for (int j = 0; j < d; j++)
        for (int b = 0; b < m; b++)
          values[a] -= 2 * wave[i] * wave[j] / (b + 1) * stiffness[(i * m + a) * d * m + j * m + b];
  }
  return true;
}

static void check_linear_field(const sw_space *space, sw_index cell) {
  sw_error error = {0};
  sw_function linear = {polynomial_at, &(polynomial){space, 1}};
  double unknowns[256];
  double squares[2];
  assert_ok(sw_cell_project(space, cell, &linear, unknowns, &error), &error);
  assert_ok(sw_cell_error(space, cell, unknowns, &linear, squares, &error), &error);
  assert_at_most(squares[0], 1e-26 * squares[1]);

  const double reference[3] = {0.2, 0.1, 0.3};
  double values[SW_MAX_COMPONENTS];
  double gradients[64][3];
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, space->mesh, cell);
  sw_cell_map_at(&map, reference, &point);
  sw_cell_value_at(space, cell, unknowns, reference, values);
  assert_near(values[1], along_wave(point.x) / 2, 1e-13);
  sw_cell_basis_at(space, cell, reference, NULL, gradients);
  for (int i = 0; i < 3; i++) {
    double slope = 0;
    for (int k = 0; k < space->cells[cell].size; k++)
      slope += unknowns[k] * gradients[k][i];
    assert_near(slope, wave[i], 1e-11);
  }
}

static void every_cell_holds_linear_fields(void **state) {
  (void)state;
  for (int order = 1; order <= 2; order++) {
    mesh_recipe recipe = {
        .shape = SW_HEX, .mixed = true, .distortion = order - 1, .order = order, .regions = 3};
    test_problem *problem = test_problem_create(
        test_mesh(recipe),
        (test_problem_options){.kind = TEST_MAXWELL, .degree = 2, .contrast = 9, .varying = true});
    for (sw_index cell = 0; cell < problem->mesh->cell_count; cell++)
      check_linear_field(problem->space, cell);
    test_problem_free(problem);
  }
}

static void add_boundary_data(const test_problem *problem, sw_index face, const sw_function *data,
                              double *load) {
  sw_error error = {0};
  const sw_space *space = problem->space;
  int m = space->field_components;
  int n = sw_face_unknowns(space, face);
  int count = sw_face_rule(space, face)->count;
  double points[16][3];
  double *matrix = sw_new(double, n *count *m, &error);
  assert_ok(matrix &&
                sw_dense_boundary_load(space, &problem->penalty, face, points, matrix, &error),
            &error);
  for (int q = 0; q < count; q++) {
    double values[SW_MAX_COMPONENTS];
    data->at(data->context, points[q], values, &error);
    for (int i = 0; i < n; i++)
      for (int a = 0; a < m; a++)
        load[i] += matrix[(i * count + q) * m + a] * values[a];
  }
  free(matrix);
}

static void check_consistency(const test_problem *problem) {
  sw_error error = {0};
  const sw_mesh *mesh = problem->mesh;
  int64_t n = problem->space->global_unknowns;
  int64_t *offsets = sw_dense_offsets(problem->space, &error);
  double *u = sw_new(double, 3 * n, &error);
  assert_ok(offsets && u, &error);
  double *load = u + n;
  double *image = u + 2 * n;
  sw_function square = {polynomial_at, &(polynomial){problem->space, 2}};
  sw_function forcing = {square_forcing, problem->space};
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    assert_ok(sw_cell_project(problem->space, cell, &square, u + offsets[cell], &error) &&
                  sw_cell_load(problem->space, cell, &forcing, load + offsets[cell], &error),
              &error);
  for (sw_index face = 0; face < mesh->face_count; face++)
    if (mesh->faces[face].sides[1].cell == SW_NONE)
      add_boundary_data(problem, face, &square, load + offsets[mesh->faces[face].sides[0].cell]);
  assert_ok(sw_dense_apply(problem->space, &problem->penalty, u, image, &error), &error);
  for (int64_t i = 0; i < n; i++)
    assert_near(image[i], load[i], 1e-9);
  free(offsets);
  free(u);
}

static void polynomials_solve_the_discrete_equations(void **state) {
  (void)state;
  const sw_shape shapes[TEST_KIND_COUNT] = {SW_HEX,  SW_TET,  SW_TRIANGLE,
                                            SW_LINE, SW_QUAD, SW_TRIANGLE};
  for (int kind = 0; kind < TEST_KIND_COUNT; kind++) {
    mesh_recipe recipe = {.shape = shapes[kind],
                          .mixed = kind == TEST_ACOUSTIC,
                          .cells = {2, kind == TEST_ELASTIC ? 1 : 2, 1},
                          .refinements = 1,
                          .regions = 2};
    test_problem *problem =
        test_problem_create(test_mesh(recipe), (test_problem_options){.kind = (test_kind)kind,
                                                                      .degree = 2,
                                                                      .mixed_degrees = true,
                                                                      .condition = SW_DIRICHLET});
    check_consistency(problem);
    test_problem_free(problem);
  }
}

/* C jumps at x = 1/2, and above y = 1/2 it also rises with y. */
static bool layered(void *context, int32_t label, const double x[3], sw_material *material,
                    sw_error *error) {
  (void)context;
  (void)label;
  (void)error;
  *material = (sw_material){.rho = 1, .damping = x[0], .direct = x[0] < 0.5 ? 1 : 4};
  material->direct += x[1] > 0.5 ? x[1] : 0;
  return true;
}

static bool always(void *context, int32_t label) {
  (void)context;
  (void)label;
  return true;
}

static void a_jump_on_a_face_is_seen_from_inside(void **state) {
  (void)state;
  sw_error error = {0};
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = SW_QUAD});
  const int degrees[8] = {2, 2, 2, 2, 2, 2, 2, 2};
  const sw_condition conditions[8] = {0};
  assert_at_most(mesh->label_count, 8);
  sw_space *space =
      sw_space_create(mesh, &(sw_medium){&sw_acoustic, 1, .at = layered, .varies = always}, degrees,
                      conditions, NULL, &error);
  assert_ok(space, &error);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    double centre[3];
    sw_cell_centre(mesh, cell, centre);
    assert_int_equal(space->cells[cell].uniform, centre[1] < 0.5);
    sw_sampler sampler;
    sw_sample sample;
    sw_sampler_init(&sampler, space, cell);
    for (int side = 0; side < 2; side++) {
      assert_ok(sw_sample_side(&sampler, side, (double[3]){side, 0.2}, &sample, &error), &error);
      assert_near(sample.material.direct, (centre[0] < 0.5 ? 1 : 4) + (centre[1] > 0.5 ? 0.6 : 0),
                  1e-6);
    }
    assert_ok(sw_sample_cell(&sampler, (double[3]){0.5, 0.5}, &sample, &error), &error);
    assert_near(sample.material.damping, centre[0], 1e-15);
  }
  sw_space_free(space);
  sw_mesh_free(mesh);
}

/* Each side is free, so a solid and a fluid keep their three rigid motions and their constant. */
static void cells_of_different_physics_are_not_joined(void **state) {
  (void)state;
  sw_error error = {0};
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = SW_QUAD, .regions = 2});
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    mesh->cells[cell].label = 1 + cell % 2;
  test_problem *problem = test_problem_create(
      mesh, (test_problem_options){.kind = TEST_ELASTIC, .degree = 1, .acoustic_regions = true});
  enum { UNKNOWNS = 2 * 4 + 2 * 8 };
  assert_int_equal(problem->space->global_unknowns, UNKNOWNS);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    problem->penalty.eta[cell] = 20;
  double *matrix = sw_dense_matrix(problem->space, &problem->penalty, &error), values[UNKNOWNS];
  assert_ok(matrix, &error);
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', UNKNOWNS, matrix, UNKNOWNS, values),
                   0);
  assert_near(values[0], 0, 1e-13 * values[UNKNOWNS - 1]);
  assert_near(values[3], 0, 1e-13 * values[UNKNOWNS - 1]);
  assert_at_most(1e-4 * values[UNKNOWNS - 1], values[4]);
  free(matrix);
  test_problem_free(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cells_of_different_physics_are_not_joined),
      cmocka_unit_test(every_cell_holds_linear_fields),
      cmocka_unit_test(polynomials_solve_the_discrete_equations),
      cmocka_unit_test(a_jump_on_a_face_is_seen_from_inside),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
