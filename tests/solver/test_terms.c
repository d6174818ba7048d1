/* A term with state, on a model that no case file describes. It holds on any number of ranks, and
 * tests/cli/long_mpi.py runs it on several. */
#include "io/output/checkpoint.h"
#include "kernels/dense/global.h"
#include "kernels/mesh/box.h"
#include "kernels/mesh/partition.h"
#include "solver/problem/problem.h"
#include "solver/stepping/forms.h"
#include "solver/stepping/stepper.h"
#include "tests/support/cases.h"
#include "tests/support/check.h"
#include "tests/support/springs.h"

#include <stdlib.h>

enum { CELLS = 30, SIZE = 4, UNKNOWNS = CELLS * SIZE, STEPS = 200 };
static const double step = 0.01;
static sw_comm *world;

static sw_mesh *make_mesh(const void *context, const sw_comm *comm, const sw_observer *observer,
                          sw_error *error) {
  (void)context;
  sw_box box = {SW_QUAD, {0, 0}, {1, 1}, {6, 5}};
  sw_mesh *whole =
      sw_comm_rank(comm) == 0 ? sw_mesh_build(sw_box_draft(&box, error), observer, error) : NULL;
  return sw_mesh_distribute(whole, (sw_cell_loads){0}, comm, error);
}

static bool unit_material(void *context, int32_t label, const double x[3], sw_material *material,
                          sw_error *error) {
  (void)context, (void)label, (void)x, (void)error;
  *material = (sw_material){.rho = 1, .direct = 1};
  return true;
}

static bool never(void *context, int32_t label) {
  (void)context, (void)label;
  return false;
}

static bool bind(const void *context, const sw_mesh *mesh, const sw_observer *observer,
                 sw_pool *pool, sw_binding *binding, sw_error *error) {
  (void)context, (void)observer;
  *binding = (sw_binding){.medium = {&sw_acoustic, 1, .at = unit_material, .varies = never},
                          .degrees = sw_pool_new(pool, int, mesh->label_count, error),
                          .conditions = sw_pool_new(pool, sw_condition, mesh->label_count, error)};
  for (int32_t label = 0; binding->degrees && label < mesh->label_count; label++)
    binding->degrees[label] = 1;
  return sw_comm_agree(mesh->comm, error);
}

static const sw_model model = {.physics = &sw_acoustic,
                               .make_mesh = make_mesh,
                               .bind = bind,
                               .penalty = {.factor = 1.1, .scale = 1}};

/* It grows by 2^40, so that single precision must rescale the springs too. */
static double load_at(double time) {
  return ldexp(sin(9 * time), (int)lround(20 * time - 0.3));
}

static bool add_load(void *mesh, sw_index entry, double time, double *unknowns, sw_error *error) {
  (void)error;
  unknowns[0] = load_at(time) * (double)(((const sw_mesh *)mesh)->cells[entry].global % 7);
  return true;
}

static void accelerate(const sw_mesh *mesh, const double *matrix, double time, const double *x,
                       double *a) {
  for (int i = 0; i < UNKNOWNS + CELLS; i++) {
    a[i] = 0;
    for (int j = 0; i < UNKNOWNS && j < UNKNOWNS; j++)
      a[i] -= matrix[i * UNKNOWNS + j] * x[j];
  }
  const double *z = x + UNKNOWNS;
  for (sw_index cell = 0; cell < CELLS; cell++) {
    a[cell * SIZE] += load_at(time) * (cell % 7);
    if (!test_has_spring(mesh, cell))
      continue;
    a[cell * SIZE] += TEST_SPRING * (z[cell] - x[cell * SIZE]);
    a[UNKNOWNS + cell] = TEST_SPRING * (x[cell * SIZE] - z[cell]);
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
      sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
      if (other != SW_NONE && test_has_spring(mesh, other))
        a[UNKNOWNS + cell] += TEST_SPRING * (z[other] - z[cell]);
    }
  }
}

/* Leap-frog on the dense operator and the springs together. */
static void solve_densely(double x[UNKNOWNS + CELLS]) {
  sw_error error = {0};
  sw_problem *problem = sw_problem_create(&model, NULL, NULL, &error);
  assert_ok(problem, &error);
  double *matrix = sw_dense_matrix(problem->space, &problem->penalties->penalty, &error);
  assert_ok(matrix, &error);
  double change[UNKNOWNS + CELLS] = {0}, a[UNKNOWNS + CELLS];
  for (int n = 0; n < STEPS; n++) {
    accelerate(problem->mesh, matrix, n * step, x, a);
    for (int i = 0; i < UNKNOWNS + CELLS; i++)
      x[i] += change[i] += (n ? 1 : 0.5) * step * step * a[i];
  }
  free(matrix);
  sw_problem_free(problem);
}

static void advance(sw_stepper *stepper, int steps) {
  sw_error error = {0};
  for (int n = 0; n < steps; n++)
    assert_ok(sw_stepper_advance(stepper, &error), &error);
}

static void save(sw_stepper *stepper, const sw_space *space) {
  sw_error error = {0};
  sw_state state;
  sw_stepper_list_state(stepper, &state);
  sw_folder *folder = sw_folder_open("out", SW_FOLDER_OVERWRITE, world, &error);
  assert_ok(folder && sw_checkpoint_write(folder, space, &(sw_run_mark){.notes = ""}, &state,
                                          &(sw_output_marks){0}, &error),
            &error);
  sw_folder_close(folder);
}

/* Null if the checkpoint is refused. */
static sw_stepper *resume(const sw_operator *op, const sw_stepper_options *options,
                          sw_error *error) {
  sw_stepper *stepper = sw_stepper_create(op, options, error);
  sw_checkpoint *checkpoint = sw_checkpoint_open("out", world, error);
  assert_ok(stepper && checkpoint, error);
  sw_state state;
  sw_stepper_list_state(stepper, &state);
  bool resumed = sw_checkpoint_restore(checkpoint, sw_operator_space(op), &state, error) &&
                 sw_stepper_resume(stepper, error);
  sw_checkpoint_close(checkpoint);
  if (!resumed)
    sw_stepper_free(stepper);
  return resumed ? stepper : NULL;
}

static void check_values(const sw_stepper *stepper, const sw_mesh *mesh, double tolerance) {
  double expected[UNKNOWNS + CELLS] = {0}, peak = 0;
  solve_densely(expected);
  for (int i = 0; i < UNKNOWNS; i++)
    peak = fmax(peak, fabs(expected[i]));
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    double values[SIZE];
    sw_form_in_cell(sw_stepper_motion(stepper), SW_FORM_VALUE, cell, values);
    for (int k = 0; k < SIZE; k++)
      assert_near(values[k], expected[mesh->cells[cell].global * SIZE + k], tolerance * peak);
  }
  assert_at_most(sw_stepper_now(stepper)->balance_error, tolerance);
}

static void check_springs(sw_precision precision, double rounding) {
  sw_error error = {0};
  sw_problem *problem = sw_problem_create(&model, world, NULL, &error);
  assert_ok(problem, &error);
  sw_operator *op = sw_operator_create(problem->space, &problem->penalties->penalty,
                                       &(sw_operator_options){.precision = precision}, &error);
  assert_ok(op, &error);
  sw_stepper_options plain = {
      &sw_leapfrog, step,
      .load = {problem->mesh->owned_count, .add = add_load, .context = problem->mesh}};
  sw_stepper_options sprung = plain;
  sprung.own_term = &test_springs_term;
  sw_stepper *stepper = sw_stepper_create(op, &sprung, &error);
  assert_ok(stepper && sw_stepper_start(stepper, NULL, &error), &error);
  advance(stepper, STEPS / 2);
  save(stepper, problem->space);
  sw_stepper_free(stepper);
  assert_ok(stepper = resume(op, &sprung, &error), &error);
  advance(stepper, STEPS / 2);
  check_values(stepper, problem->mesh, 10 * STEPS * rounding);
  sw_stepper_free(stepper);
  assert_null(resume(op, &plain, &error));
  assert_error(&error, SW_BAD_INPUT, "spring_position");

  int springs = 0;
  for (sw_index cell = 0; cell < problem->mesh->cell_count; cell++)
    springs += test_has_spring(problem->mesh, cell);
  assert_near(sw_stepper_bytes(problem->space, &sprung, precision) -
                  sw_stepper_bytes(problem->space, &plain, precision),
              2.0 * springs * (double)sw_scalar_size(precision), 1e-6);
  sw_operator_free(op);
  sw_problem_free(problem);
}

static void a_term_is_stepped_saved_and_counted(void **state) {
  (void)state;
  check_springs(SW_DOUBLE, 0x1p-53);
  check_springs(SW_SINGLE, 0x1p-24);
}

int main(void) {
  sw_error error = {0};
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_term_is_stepped_saved_and_counted)};
  /* Ranks share the folder that they are started in. */
  int failures = !sw_comm_start(&world, &error) ? 1
                 : world
                     ? cmocka_run_group_tests(tests, NULL, NULL)
                     : cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
  sw_comm_finish(world);
  return failures;
}
