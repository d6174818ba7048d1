/* The matrix-free operator against the dense forms. */
#include "kernels/dense/global.h"
#include "kernels/operator/sweep.h"
#include "kernels/operator/vector.h"
#include "kernels/support/cpu.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"
#include "tests/support/problems.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  test_problem *problem;
  int64_t *offsets;
  double *input, *output; /* in the dense order */
  uint8_t *tiers;
  int first_tier; /* if 1, the input starts a tier later still, as in local steps */
} trial;

static trial start_trial(mesh_recipe recipe, test_problem_options options, int first_tier) {
  sw_error error = {0};
  trial t = {.problem = test_problem_create(test_mesh(recipe), options), .first_tier = first_tier};
  const sw_space *space = t.problem->space;
  sw_random random = {options.seed};
  t.offsets = sw_dense_offsets(space, &error);
  t.input = calloc((size_t)space->global_unknowns, sizeof(double));
  t.output = calloc((size_t)space->global_unknowns, sizeof(double));
  t.tiers = calloc((size_t)space->mesh->cell_count, 1);
  assert_ok(t.offsets && t.input && t.output && t.tiers, &error);
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++) {
    t.tiers[cell] = first_tier ? (uint8_t)(cell % 3) : 0;
    for (int64_t i = t.offsets[cell]; i < t.offsets[cell + 1]; i++)
      t.input[i] = t.tiers[cell] >= 2 * first_tier ? sw_random_normal(&random) : 0;
  }
  return t;
}

static void end_trial(trial *t) {
  test_problem_free(t->problem);
  free(t->offsets);
  free(t->input);
  free(t->output);
  free(t->tiers);
}

/* In place, which is the harder case, and with NaN in the tiers that must not be read. */
static void apply(const trial *t, const char *instruction_set, sw_precision precision) {
  sw_error error = {0};
  const sw_space *space = t->problem->space;
  sw_operator_options options = {precision, instruction_set, .tiers = t->tiers};
  sw_operator *op = sw_operator_create(space, &t->problem->penalty, &options, &error);
  assert_ok(op, &error);
  const sw_layout *layout = sw_operator_layout(op);
  sw_sweep *sweep = sw_sweep_create_wide(op, t->first_tier, 2 * t->first_tier, &error);
  void *vector = sw_vector_create(op, &error);
  assert_ok(sweep && vector, &error);
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
    sw_vector_set(layout, vector, cell, t->input + t->offsets[cell]);
  if (t->first_tier)
    memset(vector, 0xff,
           (size_t)layout->batches[layout->first_batch[t->first_tier]].offset *
               layout->scalar_size);
  sw_sweep_apply(sweep, -0.5, vector, vector);
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
    sw_vector_get(layout, vector, cell, t->output + t->offsets[cell]);
  free(vector);
  sw_sweep_free(sweep);
  sw_operator_free(op);
}

static double relative_difference(const trial *t, const double *dense) {
  double difference = 0;
  double size = 0;
  for (sw_index cell = 0; cell < t->problem->mesh->cell_count; cell++)
    for (int64_t i = t->offsets[cell]; t->tiers[cell] >= t->first_tier && i < t->offsets[cell + 1];
         i++) {
      difference = hypot(difference, -2 * t->output[i] - dense[i]);
      size = hypot(size, dense[i]);
    }
  return difference / size;
}

static void check_flux(mesh_recipe recipe, test_problem_options options, int first_tier) {
  sw_error error = {0};
  trial t = start_trial(recipe, options, first_tier);
  double *dense = calloc((size_t)t.problem->space->global_unknowns, sizeof(double));
  assert_ok(sw_dense_apply(t.problem->space, &t.problem->penalty, t.input, dense, &error), &error);
  for (sw_isa isa = SW_BASELINE; isa <= sw_best_isa(); isa++)
    for (sw_precision precision = SW_DOUBLE; precision <= SW_SINGLE; precision++) {
      apply(&t, sw_isa_names[isa], precision);
      double difference = relative_difference(&t, dense);
      require(
          difference <= (precision == SW_DOUBLE ? 1e-12 : 1e-5),
          "off by %.3g: %s, precision %d, %s, kind %d, degree %d, distortion %g, seed %d, flux %d",
          difference, sw_isa_names[isa], precision, sw_shapes[recipe.shape].name, options.kind,
          options.degree, recipe.distortion, (int)options.seed, options.flux);
    }
  free(dense);
  end_trial(&t);
}

/* Without a contrast the two fluxes are one. */
static void check_tiers(mesh_recipe recipe, test_problem_options options, int first_tier) {
  check_flux(recipe, options, first_tier);
  options.flux = SW_WEIGHTED_FLUX;
  options.solid_regions = options.seed / TEST_KIND_COUNT % 2 || recipe.shuffled;
  if (options.contrast > 1)
    check_flux(recipe, options, first_tier);
}

static void check(mesh_recipe recipe, test_problem_options options) {
  options.mixed_conditions = true;
  check_tiers(recipe, options, 0);
}

static void every_shape_and_physics(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (test_kind kind = 0; kind < TEST_KIND_COUNT; kind++)
      for (int variant = 0; variant < 4 && (shape != SW_LINE || kind != TEST_MAXWELL); variant++)
        check((mesh_recipe){.shape = shape,
                            .cells = {2, 2, sw_shapes[shape].tensor ? 2 : 1},
                            .size = {1, 0.7, 2},
                            .distortion = variant % 2,
                            .shuffled = variant > 0,
                            .regions = 3,
                            .seed = kind},
              (test_problem_options){
                  .kind = kind, .seed = kind, .degree = 2, .contrast = 10, .varying = variant > 1});
}

/* Each degree has kernels of its own. The dense forms of two large cells are enough to show it. */
static void every_degree(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++) {
      bool tensor = sw_shapes[shape].tensor;
      if (shape >= SW_PRISM && degree > 4 && degree < SW_MAX_DEGREE)
        continue;
      mesh_recipe recipe = {.shape = shape, .cells = {tensor ? 2 : 1, 1, 1}, .size = {1, 0.7, 2}};
      check(recipe, (test_problem_options){.degree = degree});
      recipe.distortion = 1;
      if (tensor)
        check(recipe, (test_problem_options){.degree = degree});
      if (shape == SW_QUAD || (shape != SW_LINE && degree <= 3))
        check(recipe, (test_problem_options){.kind = TEST_MAXWELL, .degree = degree});
    }
}

static void any_number_of_components(void **state) {
  (void)state;
  for (sw_shape shape = SW_TRIANGLE; shape < SW_SHAPE_COUNT; shape++)
    for (int components = 1; components <= SW_MAX_COMPONENTS; components++)
      check(
          (mesh_recipe){
              .shape = shape, .cells = {2, 2, 1}, .distortion = 1, .refinements = 1, .regions = 2},
          (test_problem_options){
              .kind = TEST_GENERAL, .degree = 1, .contrast = 10, .components = components});
}

static void two_physics_in_one_mesh(void **state) {
  (void)state;
  for (sw_shape shape = SW_TRIANGLE; shape < SW_SHAPE_COUNT; shape++)
    for (int variant = 0; variant < 4; variant++)
      check((mesh_recipe){.shape = shape,
                          .cells = {3, 2, 1},
                          .distortion = variant % 2,
                          .refinements = variant / 2,
                          .regions = 3},
            (test_problem_options){.kind = variant == 3 ? TEST_ANISOTROPIC : TEST_ELASTIC,
                                   .degree = 2,
                                   .contrast = 10,
                                   .varying = variant == 1,
                                   .acoustic_regions = true});
}

static void the_tail_of_the_tiers(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int distortion = 0; distortion < 2; distortion++)
      check_tiers(
          (mesh_recipe){.shape = shape, .cells = {5, 2, 2}, .distortion = distortion, .regions = 2},
          (test_problem_options){.degree = 2, .contrast = 10, .mixed_conditions = true}, 1);
}

static void slightly_distorted_hexahedra_with_singular_stiffness(void **state) {
  (void)state;
  for (test_kind kind = TEST_MAXWELL; kind <= TEST_FLUID; kind++)
    check((mesh_recipe){.shape = SW_HEX, .distortion = 1e-3},
          (test_problem_options){.kind = kind, .degree = 2});
}

/* Mixed shapes and degrees; curved, hanging and periodic faces; and the tail of the tiers. */
static void random_meshes(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 72; seed++) {
    int dimension = seed % 8 == 7 ? 1 : 2 + (int)(seed / 6 % 2);
    test_problem_options options = {.kind = dimension == 1 ? TEST_GENERAL : seed % TEST_KIND_COUNT,
                                    .seed = seed,
                                    .degree = dimension == 3 ? 1 : 2,
                                    .mixed_degrees = seed % 5 < 2,
                                    .contrast = 1e3,
                                    .varying = seed % 7 < 2,
                                    .mixed_conditions = true};
    check_tiers(random_mesh_recipe(seed, dimension, 10), options, seed % 5 == 3);
  }
}

/* Large enough for whole bricks, for slots to be used again, and for three threads. */
static mesh_recipe large_recipe(sw_shape shape) {
  int n = shape == SW_LINE ? 90 : sw_shapes[shape].tensor ? 9 : 4;
  return (mesh_recipe){.shape = shape,
                       .cells = {n, n, n},
                       .periodic = {true},
                       .refinements = shape != SW_HEX,
                       .regions = 4};
}

/* Every lane must differ from its neighbours, or a wrong shuffle would pass. */
static void large_meshes(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int variant = 0; variant < (sw_shapes[shape].tensor ? 4 : 2); variant++) {
      mesh_recipe recipe = large_recipe(shape);
      recipe.distortion = variant % 2;
      check(recipe, (test_problem_options){.kind = variant < 2 ? TEST_ACOUSTIC : TEST_ELASTIC,
                                           .degree = 1,
                                           .contrast = 10});
    }
}

static void threads_change_no_bit(void **state) {
  (void)state;
  int threads_before = omp_get_max_threads();
  for (sw_shape shape = SW_TET; shape < SW_SHAPE_COUNT; shape++)
    for (test_kind kind = TEST_ACOUSTIC; kind <= TEST_ELASTIC; kind++) {
      trial t =
          start_trial(large_recipe(shape), (test_problem_options){.kind = kind, .degree = 2}, 0);
      size_t bytes = (size_t)t.problem->space->global_unknowns * sizeof(double);
      double *alone = malloc(bytes);
      for (sw_isa isa = SW_BASELINE; isa <= sw_best_isa(); isa++)
        for (int threads = 1; threads <= 3; threads++) {
          omp_set_num_threads(threads);
          apply(&t, sw_isa_names[isa], SW_DOUBLE);
          if (threads == 1)
            memcpy(alone, t.output, bytes);
          else
            assert_int_equal(memcmp(alone, t.output, bytes), 0);
        }
      free(alone);
      end_trial(&t);
    }
  omp_set_num_threads(threads_before);
}

static void unknown_instruction_set_is_refused(void **state) {
  (void)state;
  sw_error error = {0};
  test_problem *problem = test_problem_create(test_mesh((mesh_recipe){.shape = SW_LINE}),
                                              (test_problem_options){.degree = 1});
  sw_operator_options options = {.instruction_set = "avx1024"};
  assert_null(sw_operator_create(problem->space, &problem->penalty, &options, &error));
  assert_error(&error, SW_BAD_INPUT, "avx1024");
  test_problem_free(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_shape_and_physics),
      cmocka_unit_test(every_degree),
      cmocka_unit_test(any_number_of_components),
      cmocka_unit_test(two_physics_in_one_mesh),
      cmocka_unit_test(the_tail_of_the_tiers),
      cmocka_unit_test(slightly_distorted_hexahedra_with_singular_stiffness),
      cmocka_unit_test(random_meshes),
      cmocka_unit_test(large_meshes),
      cmocka_unit_test(threads_change_no_bit),
      cmocka_unit_test(unknown_instruction_set_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
