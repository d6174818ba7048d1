#include "solver/sipwave.h"
#include "tests/support/cases.h"

#include <math.h>
#include <string.h>

#define STANDING_WAVE                                                                              \
  ACOUSTIC_SQUARE "degree: 5\nboundaries: {default: dirichlet}\n"                                  \
                  "initial: {value: \"sin(pi*x)*sin(pi*y)\"}\n"                                    \
                  "receivers: [{name: a, at: [0.3, 0.6]}]\ntime: {end: 0.5, safety: 0.2}\n"

static sipwave_error error;

#define assert_done(call) require((call) == SIPWAVE_OK, "%s", error.message)
#define assert_fails(call, status, words)                                                          \
  require((call) == (status) && strstr(error.message, words), "%s", error.message)

static sipwave_simulation *load(const char *const *settings) {
  sipwave_simulation *simulation = NULL;
  write_text("case.yaml", STANDING_WAVE);
  assert_done(sipwave_load("case.yaml", settings, &simulation, &error));
  return simulation;
}

static void a_case_steps_to_its_exact_solution(void **state) {
  (void)state;
  sipwave_simulation *simulation = load(NULL);
  sipwave_estimates estimates;
  assert_done(sipwave_estimate(simulation, &estimates, &error));
  assert_int_equal(estimates.unknowns, 4 * 36);
  assert_near(estimates.eta_max, 1.1 * 5 * 6, 1e-6);
  assert_done(sipwave_step(simulation, estimates.steps, &error));

  sipwave_energies energies;
  assert_done(sipwave_energy(simulation, &energies, &error));
  assert_near(energies.time, 0.5, 1e-14);
  assert_near(energies.total, M_PI * M_PI / 4, 1e-3);
  assert_near(energies.total, energies.initial, 1e-11);

  double values[2];
  double received = 0;
  assert_done(sipwave_field(simulation, 2, (double[]){0.3, 0.6, 2, 2}, values, &error));
  assert_done(sipwave_receivers(simulation, &received, &error));
  assert_near(values[0], sin(0.3 * M_PI) * sin(0.6 * M_PI) * cos(M_PI / sqrt(2)), 1e-4);
  assert_near(received, values[0], 1e-13);
  assert_true(isnan(values[1]));
  assert_null(sipwave_warning(simulation, 0));
  sipwave_free(simulation);
}

static void failures_have_a_status_and_a_message(void **state) {
  (void)state;
  sipwave_simulation *simulation = load(OVERRIDES("time={end: 1, step: 0.1}"));
  assert_fails(sipwave_step(simulation, -1, &error), SIPWAVE_BAD_INPUT, "negative");
  assert_fails(sipwave_energy(simulation, NULL, &error), SIPWAVE_BAD_INPUT, "null");
  assert_fails(sipwave_step(simulation, 1000, &error), SIPWAVE_UNSTABLE, "step");
  assert_int_equal(sipwave_step(simulation, 1, NULL), SIPWAVE_UNSTABLE);
  assert_non_null(strstr(sipwave_warning(simulation, 0), "outside the guarantee"));
  sipwave_free(simulation);
  assert_fails(sipwave_load("none.yaml", NULL, &simulation, &error), SIPWAVE_BAD_INPUT,
               "none.yaml");
  assert_null(simulation);
  assert_fails(sipwave_step(simulation, 1, &error), SIPWAVE_BAD_INPUT, "null");
}

static const double square_nodes[] = {0,   0, 0.5, 0, 1, 0,   0, 0.5, 0.5,
                                      0.5, 1, 0.5, 0, 1, 0.5, 1, 1,   1};
static const int64_t square_cells[] = {0, 1, 4, 3, 1, 2, 5, 4, 3, 6, 7, 4, 4, 5, 8, 7};
static const double unit_material[] = {1, 1};
static const sipwave_mesh square = {.dimension = 2,
                                    .node_count = 9,
                                    .nodes = square_nodes,
                                    .cell_count = 4,
                                    .cell_vertices = square_cells,
                                    .vertex_count = 4,
                                    .degree = 2,
                                    .material_count = 1,
                                    .materials = unit_material};

static void check_like_case(const sipwave_mesh *mesh, const char *const *settings) {
  sipwave_simulation *simulation = load(settings);
  sipwave_estimates expected;
  assert_done(sipwave_estimate(simulation, &expected, &error));
  sipwave_free(simulation);
  double eta[4];
  double steps[4];
  sipwave_bound bound;
  assert_done(sipwave_estimate_mesh(mesh, eta, steps, &bound, &error));
  if (mesh->material_count > 1) /* a case takes the weighted flux, and arrays the mean */
    assert_true(fabs(bound.step_limit / expected.step_limit - 1) > 0.01);
  sipwave_options options = {sizeof options, SIPWAVE_WEIGHTED_FLUX};
  assert_done(sipwave_estimate_mesh_with(mesh, &options, eta, steps, &bound, &error));
  assert_near(bound.step_limit, expected.step_limit, 1e-6 * expected.step_limit);
  assert_near(fmax(fmax(eta[0], eta[1]), fmax(eta[2], eta[3])), expected.eta_max, 1e-6);
  assert_near(steps[0], steps[2], 1e-6 * steps[0]); /* each problem is symmetric in y */
  assert_near(steps[0], bound.step_limit, 0.5 * bound.step_limit);
}

static void arrays_give_the_estimates_of_a_case(void **state) {
  (void)state;
  sipwave_mesh mesh = square;
  mesh.dirichlet_count = 2;
  mesh.dirichlet_sides = (int64_t[]){3, 0, -1, -1, 3, 6, -1, -1};
  mesh.material_count = 4;
  mesh.materials = (double[]){2, 5, 1, 1, 2, 5, 1, 1};
  check_like_case(
      &mesh,
      OVERRIDES("degree=2", "boundaries={xmin: dirichlet}",
                "materials.default={density: 'x < 0.5 ? 2 : 1', velocity: 'x < 0.5 ? 5 : 1'}"));
  mesh = square;
  mesh.all_dirichlet = 1;
  mesh.physics = SIPWAVE_ELASTIC;
  mesh.materials = (double[]){2, 3, 0.5};
  check_like_case(&mesh, OVERRIDES("degree=2", "physics=elastic", "initial=null",
                                   "materials.default={density: 2, lambda: 3, mu: 0.5}"));
  mesh.physics = SIPWAVE_MAXWELL;
  mesh.method = SIPWAVE_GRADIENT;
  check_like_case(&mesh, OVERRIDES("degree=2", "physics=maxwell", "initial=null",
                                   "penalty.method=gradient",
                                   "materials.default={permittivity: 2, permeability: 3}"));
  mesh = square;
  mesh.physics = SIPWAVE_GENERAL;
  mesh.components = mesh.periodic[0] = mesh.periodic[1] = 1;
  mesh.materials = (double[]){2, 3, 1, 1, 2};
  check_like_case(&mesh, OVERRIDES("degree=2", "physics=general", "boundaries=null",
                                   "mesh.periodic=[x, y]",
                                   "materials.default={mass: 2, stiffness: [[3, 1], [1, 2]]}"));
}

/* κ is p(p + 1) on a box, and 2 on a cube's corner at degree 1. */
static void cells_of_all_shapes_keep_their_order(void **state) {
  (void)state;
  const double nodes[] = {0, 0,   0,   1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1,
                          1, 0.5, 0.5, 2, 3, 0, 0, 2, 0, 0, 2, 1, 0, 4, 0, 0, 3, 1, 0, 3, 0, 1};
  const int64_t vertices[] = {9, 12, 13, 14, 4, 5, 6,  7, 8, 0,  1, 2,
                              3, 4,  5,  6,  7, 1, 10, 5, 2, 11, 6};
  sipwave_mesh mesh = {.dimension = 3,
                       .node_count = 15,
                       .nodes = nodes,
                       .cell_count = 4,
                       .cell_vertices = vertices,
                       .vertex_counts = (int[]){4, 5, 8, 6},
                       .degrees = (int[]){1, 2, 3, 2},
                       .material_count = 1,
                       .materials = unit_material,
                       .all_dirichlet = 1,
                       .factor = 1};
  double eta[4];
  assert_done(sipwave_estimate_mesh(&mesh, eta, NULL, NULL, &error));
  assert_near(eta[0], 2, 1e-6);
  assert_near(eta[2], 12, 1e-6);
}

#define assert_refused(member, value, words)                                                       \
  do {                                                                                             \
    sipwave_mesh changed = mesh;                                                                   \
    changed.member = value;                                                                        \
    assert_fails(sipwave_estimate_mesh(&changed, NULL, NULL, NULL, &error), SIPWAVE_BAD_INPUT,     \
                 words);                                                                           \
  } while (0)

static void bad_arrays_are_refused(void **state) {
  (void)state;
  sipwave_mesh mesh = square;
  assert_refused(dimension, 4, "dimension");
  assert_refused(nodes, NULL, "null");
  assert_refused(node_count, 8, "cell 3");
  assert_refused(vertex_count, 5, "5 vertices");
  assert_refused(degree, 9, "degree");
  assert_refused(factor, 0.5, "at least 1");
  assert_refused(material_count, 2, "material_count");
  assert_refused(materials, ((double[]){-1, 1}), "material of cell");
  assert_refused(materials, ((double[]){1, NAN}), "material of cell");
  assert_refused(nodes, ((double[18]){NAN}), "not a number");
  mesh.dirichlet_count = 1;
  assert_refused(dirichlet_sides, ((int64_t[]){1, 4, -1, -1}), "boundary");
  assert_refused(dirichlet_sides, ((int64_t[]){1, 9, -1, -1}), "lacks");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_case_steps_to_its_exact_solution),
      cmocka_unit_test(failures_have_a_status_and_a_message),
      cmocka_unit_test(arrays_give_the_estimates_of_a_case),
      cmocka_unit_test(cells_of_all_shapes_keep_their_order),
      cmocka_unit_test(bad_arrays_are_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
