#include "tests/support/problems.h"

#include "kernels/dense/global.h"
#include "kernels/space/create.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

static int components(const test_problem_options *options, int dimension) {
  if (options->kind == TEST_GENERAL)
    return options->components ? options->components : 2;
  return options->kind == TEST_ACOUSTIC ? 1 : dimension;
}

static const sw_physics *const physics[TEST_KIND_COUNT] = {&sw_acoustic, &sw_elastic, &sw_maxwell,
                                                           &sw_elastic,  &sw_elastic, &sw_general};

static test_kind kind_of(const test_problem_options *options, int32_t label) {
  return options->acoustic_regions && label % 2 ? TEST_ACOUSTIC : options->kind;
}

static const sw_physics *physics_of(void *context, int32_t label) {
  return physics[kind_of(&((const test_problem *)context)->options, label)];
}

static bool varies(void *context, int32_t label) {
  const test_problem *problem = context;
  return problem->options.varying && label % 3 != 2;
}

/* A positive factor that differs by label, and inside the label if that varies. */
static double factor(test_problem *problem, int32_t label, const double x[3], sw_random *random) {
  double value = pow(fmax(problem->options.contrast, 1), sw_random_uniform(random));
  double phase = 6 * sw_random_uniform(random);
  const sw_mesh *mesh = problem->mesh;
  for (int i = 0; i < mesh->dimension; i++)
    phase += 4 * sw_random_uniform(random) * x[i] / (mesh->upper[i] - mesh->lower[i]);
  return varies(problem, label) ? value * (1 + 0.5 * sin(phase)) : value;
}

/* A sum of squares of random strains, or of any gradients. */
static void random_tensor(test_problem *problem, int32_t label, const double x[3],
                          sw_random *random, double *matrix) {
  int d = problem->mesh->dimension;
  int m = components(&problem->options, d);
  int size = d * m;
  bool elastic = problem->options.kind == TEST_ANISOTROPIC;
  double scales[2];
  for (int k = 0; k < 2; k++)
    scales[k] = factor(problem, label, x, random);
  memset(matrix, 0, (size_t)(size * size) * sizeof *matrix);
  for (int term = 0; term < (elastic ? 2 * size : size - 1); term++) {
    double row[SW_MAX_GRADIENT] = {0};
    for (int i = 0; i < d; i++)
      for (int a = 0; a < m; a++)
        row[i * m + a] = elastic && a < i ? row[a * m + i] : sw_random_uniform(random) - 0.5;
    for (int i = 0; i < size * size; i++)
      matrix[i] += scales[term % 2] * (row[i / size] * row[i % size]);
  }
}

static bool material_at(void *context, int32_t label, const double x[3], sw_material *material,
                        sw_error *error) {
  (void)error;
  test_problem *problem = context;
  const test_problem_options *options = &problem->options;
  sw_random random = {sw_mix(options->seed) + (options->contrast > 1 ? (uint64_t)label : 0)};
  material->rho = factor(problem, label, x, &random);
  material->damping = options->damping;
  double first = factor(problem, label, x, &random);
  double second = 2 * factor(problem, label, x, &random);
  const double terms[TEST_KIND_COUNT][3] = {[TEST_ACOUSTIC] = {first, 0, 0},
                                            [TEST_ELASTIC] = {first, first, second},
                                            [TEST_MAXWELL] = {first, -first, 0},
                                            [TEST_FLUID] = {0, 0, second}};
  test_kind kind = kind_of(options, label);
  bool solid = kind == TEST_FLUID && options->solid_regions && label % 2;
  const double *chosen = terms[solid ? TEST_ELASTIC : kind];
  material->direct = chosen[0];
  material->transposed = chosen[1];
  material->trace = chosen[2];
  material->anisotropic = kind == TEST_ANISOTROPIC || kind == TEST_GENERAL;
  if (material->anisotropic)
    random_tensor(problem, label, x, &random, material->matrix);
  return true;
}

static sw_space *create_space(test_problem *problem) {
  const test_problem_options *options = &problem->options;
  const sw_mesh *mesh = problem->mesh;
  sw_error error = {0};
  int *degrees = sw_new(int, mesh->label_count, &error);
  sw_condition *conditions = sw_new(sw_condition, mesh->label_count, &error);
  assert_ok(degrees && conditions, &error);
  for (int32_t label = 0; label < mesh->label_count; label++) {
    degrees[label] = options->degree + (options->mixed_degrees ? label % 2 : 0);
    conditions[label] = options->mixed_conditions ? (sw_condition)(label % 3) : options->condition;
  }
  sw_medium medium = {physics[options->kind],
                      components(options, mesh->dimension),
                      problem,
                      material_at,
                      varies,
                      NULL,
                      .physics_of = physics_of};
  sw_space *space = sw_space_create(mesh, &medium, degrees, conditions, NULL, &error);
  free(degrees);
  free(conditions);
  assert_ok(space, &error);
  return space;
}

test_problem *test_problem_create(sw_mesh *mesh, test_problem_options options) {
  sw_error error = {0};
  test_problem *problem = sw_new(test_problem, 1, &error);
  double *eta = sw_new(double, mesh->cell_count + 1, &error);
  assert_ok(problem && eta, &error);
  *problem = (test_problem){
      .options = options, .mesh = mesh, .penalty = {.eta = eta, .flux = options.flux}};
  problem->space = create_space(problem);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    sw_random random = {sw_mix(options.seed + 1) + (uint64_t)mesh->cells[cell].global};
    eta[cell] = (1 + sw_random_uniform(&random)) * options.degree * (options.degree + 1);
  }
  return problem;
}

void test_problem_free(test_problem *problem) {
  if (!problem)
    return;
  free(problem->penalty.eta);
  sw_space_free(problem->space);
  sw_mesh_free(problem->mesh);
  free(problem);
}

void test_dense_spectrum(const sw_space *space, const sw_penalty *penalty, double *smallest,
                         double *largest) {
  sw_error error = {0};
  int n = (int)space->global_unknowns;
  double *matrix = sw_dense_matrix(space, penalty, &error);
  double *eigenvalues = sw_new(double, n, &error);
  assert_ok(matrix && eigenvalues, &error);
  double scale = 0;
  double skew = 0;
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j <= i; j++) {
      scale = fmax(scale, fabs(matrix[i * n + j]));
      skew = fmax(skew, fabs(matrix[i * n + j] - matrix[j * n + i]));
    }
  assert_at_most(skew, 1e-12 * scale);
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, matrix, n, eigenvalues), 0);
  *smallest = eigenvalues[0];
  *largest = eigenvalues[n - 1];
  free(matrix);
  free(eigenvalues);
}
