/* Grids that are loaded in part: on uneven axes, under curved cells, and from several threads. */
#include "tests/support/cases.h"

#include "io/case/binding.h"
#include "io/grid/grid.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/random.h"
#include "tests/support/meshes.h"

#include <hdf5.h>
#include <math.h>
#include <pthread.h>

enum { ROWS = 400, COLUMNS = 600, THREADS = 4 };

static double values[ROWS][COLUMNS];

/* Rough, so that a sample from the wrong place shows. */
static void write_model(void) {
  for (int j = 0; j < ROWS; j++)
    for (int i = 0; i < COLUMNS; i++)
      values[j][i] = 1 + (double)(sw_mix((uint64_t)j * COLUMNS + (uint64_t)i) % 1000);
  write_bytes("model.bin", values, sizeof values);
}

static sw_grid *placed_grid(sw_grid_source source, sw_pool *pool) {
  sw_error error = {0};
  sw_grid *opened = sw_grid_open(&source, pool, &error);
  assert_ok(opened, &error);
  sw_grid_frame frame = {2, (double[3]){0}, (double[3]){1, 1}, NULL, ""};
  sw_grid *grid = sw_grid_place(opened, &frame, pool, &error);
  assert_ok(grid, &error);
  return grid;
}

/* x descends as (COLUMNS - 1 - i)², and y is j. */
static void corners_of_an_uneven_grid_are_loaded_alone(void **state) {
  (void)state;
  write_model();
  double xs[COLUMNS];
  for (int i = 0; i < COLUMNS; i++)
    xs[i] = pow(COLUMNS - 1 - i, 2);
  sw_error error = {0};
  sw_pool *pool = sw_pool_create(&error);
  sw_grid *grid =
      placed_grid((sw_grid_source){.path = "model.bin",
                                   .scale = 1,
                                   .shape_count = 2,
                                   .shape = {ROWS, COLUMNS},
                                   .axis_count = 2,
                                   .coordinates = {1, 0},
                                   .ranges = {{COLUMNS, xs}, {2, (double[]){0, ROWS - 1}}}},
                  pool);
  const int corners[2][2] = {{0, 0}, {COLUMNS - 21, ROWS - 21}};
  for (int k = 0; k < 2; k++)
    sw_grid_need(grid, (double[]){xs[corners[k][0] + 20], corners[k][1], 0},
                 (double[]){xs[corners[k][0]], corners[k][1] + 20, 0});
  assert_ok(sw_grid_load(grid, 1, &error), &error);
  assert_true(grid->axes[0].loaded <= 2 * 23 && grid->axes[1].loaded <= 2 * 23);
  for (int n = 0; n < 2 * 20 * 20; n++) {
    int i = corners[n / 400][0] + n % 20, j = corners[n / 400][1] + n / 20 % 20;
    double truth =
        (3 * values[j][i] + values[j][i + 1] + 3 * values[j + 1][i] + values[j + 1][i + 1]) / 8;
    assert_near(sw_grid_at(grid, (double[]){(3 * xs[i] + xs[i + 1]) / 4, j + 0.5, 0}), truth, 1e-9);
  }
  assert_true(isnan(sw_grid_at(grid, (double[]){xs[COLUMNS / 2], 0, 0})));

  const double lower[3] = {100, 0, 0}, upper[3] = {400, 5, 0};
  assert_near(sw_grid_spacing(grid, 0, lower, upper), 121 - 100, 1e-9);
  assert_near(sw_grid_spacing(grid, 1, lower, upper), 1, 0);
  assert_true(isinf(sw_grid_spacing(grid, 2, lower, upper)));
  assert_null(sw_grid_missed_axis(grid, (double[]){-0.9, 0, 0}));
  assert_non_null(sw_grid_missed_axis(grid, (double[]){-1.1, 0, 0}));
  sw_pool_free(pool);
}

static void missing_samples_yield_to_their_neighbours_if_asked(void **state) {
  (void)state;
  write_bytes("gap.bin", (float[]){2, 4, NAN, NAN}, 4 * sizeof(float));
  for (int filled = 0; filled < 2; filled++) {
    sw_error error = {0};
    sw_pool *pool = sw_pool_create(&error);
    sw_grid *grid =
        placed_grid((sw_grid_source){.path = "gap.bin",
                                     .scale = 1,
                                     .shape_count = 1,
                                     .shape = {4},
                                     .ranges = {{2, (double[]){0, 3}}},
                                     .fill = filled ? SW_FILL_NEIGHBOURS : SW_FILL_NOTHING},
                    pool);
    sw_grid_need(grid, (double[3]){0}, (double[3]){3});
    assert_ok(sw_grid_load(grid, 1, &error), &error);
    assert_near(sw_grid_at(grid, (double[3]){1 + 1e-12}), 4, 1e-15);
    double between = sw_grid_at(grid, (double[3]){1.75});
    assert_true(filled ? between == 4 : isnan(between));
    assert_true(isnan(sw_grid_at(grid, (double[3]){2.5})));
    sw_pool_free(pool);
  }
}

#define MODEL(file)                                                                                \
  "physics: general\n" SQUARE_MESH "sampling: pointwise\n"                                         \
  "materials: {default: {stiffness: 1, mass: {" file                                               \
  ", axes: [y, x], x: [0, 5.99], y: [0, 3.99], "                                                   \
  "interpolation: nearest}}}"

static bool gives_model(const sw_binding *binding, const double x[3], sw_error *error) {
  sw_material material;
  return binding->medium.at(binding->medium.context, 0, x, &material, error) &&
         material.rho == values[lround(100 * x[1])][lround(100 * x[0])];
}

/* Through these three nodes, a side rises above the highest. */
static sw_mesh *bulging_cell(double offset) {
  sw_mesh *mesh = test_mesh(
      (mesh_recipe){.shape = SW_QUAD, .cells = {1, 1}, .order = 2, .offset = {offset, offset}});
  for (sw_index n = 0; n < mesh->node_count; n++)
    if (mesh->nodes[n][1] > offset + 0.99 && mesh->nodes[n][0] > offset + 0.01)
      mesh->nodes[n][1] += 0.6;
  return mesh;
}

static void each_binding_covers_its_own_curved_cells(void **state) {
  (void)state;
  write_model();
  sw_case *spec = good_case(MODEL("file: model.bin, shape: [400, 600]"), NULL);
  sw_error error = {0};
  sw_mesh *meshes[2] = {bulging_cell(0), bulging_cell(2)};
  sw_binding *bindings[2];
  for (int k = 0; k < 2; k++)
    assert_ok(bindings[k] = try_bind(spec, meshes[k], &error), &error);
  for (int k = 0; k < 2; k++) {
    sw_cell_map map;
    sw_cell_map_init(&map, meshes[k], 0);
    for (int i = 0; i < 8; i++)
      for (int j = 0; j < 8; j++) {
        sw_mapped_point point;
        sw_cell_map_at(&map, (double[]){i / 7.0, j / 7.0, 0}, &point);
        assert_ok(gives_model(bindings[k], point.x, &error), &error);
      }
  }
  write_bytes("model.bin", values, sizeof values / 2);
  assert_null(try_bind(spec, meshes[0], &error));
  assert_error(&error, SW_BAD_INPUT, "has changed since");
  sw_mesh_free(meshes[0]);
  sw_mesh_free(meshes[1]);
  sw_case_free(spec);
}

static void *load_many_times(void *mesh) {
  bool right = true;
  for (int k = 0; k < 25 && right; k++) {
    sw_error error = {0};
    sw_case *spec = sw_case_load("case.yaml", NULL, 0, &error);
    sw_binding *binding = spec ? try_bind(spec, mesh, &error) : NULL;
    right = binding && gives_model(binding, (double[]){k / 25.0, 0.7, 0}, &error);
    sw_case_free(spec);
  }
  return right ? mesh : NULL;
}

static void threads_load_hdf5_grids_at_once(void **state) {
  (void)state;
  write_model();
  hid_t file = H5Fcreate("model.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  hid_t space = H5Screate_simple(2, (hsize_t[]){ROWS, COLUMNS}, NULL);
  hid_t set =
      H5Dcreate2(file, "v", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  assert_true(H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
  assert_true(H5Dclose(set) >= 0 && H5Sclose(space) >= 0 && H5Fclose(file) >= 0);
  write_text("case.yaml", MODEL("file: model.h5"));
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = SW_QUAD});
  pthread_t threads[THREADS];
  void *results[THREADS];
  for (int k = 0; k < THREADS; k++)
    assert_int_equal(pthread_create(&threads[k], NULL, load_many_times, mesh), 0);
  for (int k = 0; k < THREADS; k++)
    pthread_join(threads[k], &results[k]);
  for (int k = 0; k < THREADS; k++)
    assert_non_null(results[k]);
  sw_mesh_free(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(corners_of_an_uneven_grid_are_loaded_alone),
      cmocka_unit_test(missing_samples_yield_to_their_neighbours_if_asked),
      cmocka_unit_test(each_binding_covers_its_own_curved_cells),
      cmocka_unit_test(threads_load_hdf5_grids_at_once)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
