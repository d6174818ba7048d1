/* Snapshots and checkpoints of random fields, on meshes of every kind. */
#include "io/output/output.h"
#include "io/output/slice.h"
#include "io/output/snapshots.h"
#include "io/output/vtk_grid.h"
#include "kernels/space/field.h"
#include "kernels/support/random.h"
#include "tests/support/cases.h"
#include "tests/support/meshes.h"
#include "tests/support/problems.h"

#include <stdlib.h>
#include <string.h>

/* HDF5 1.10 leaks an object header whose checksum it rejects. */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void) {
  return "leak:libhdf5";
}

static void random_cell(const void *space, sw_index cell, double *unknowns) {
  sw_random random = {(uint64_t)cell};
  for (int k = 0; k < sw_cell_unknowns(space, cell); k++)
    unknowns[k] = sw_random_uniform(&random) - 0.5;
}

static int unknowns_in(const void *space, sw_index cell) {
  return sw_cell_unknowns(space, cell);
}

static void write_run(const sw_space *space, int snapshots) {
  sw_error error = {0};
  sw_named_field field = {{"u"}, {random_cell, space, space->field_components}};
  sw_state state = {1,
                    2,
                    {{"pair", 2, (double[]){NAN, 1e-300}}},
                    {{"first", unknowns_in, random_cell, NULL, (void *)space},
                     {"second", unknowns_in, random_cell, NULL, (void *)space}}};
  sw_folder *folder = sw_folder_open("out", SW_FOLDER_OVERWRITE, NULL, &error);
  assert_ok(folder, &error);
  sw_output *output = sw_output_create(
      folder, &(sw_output_plan){.space = space, .snapshot_count = snapshots}, NULL, &error);
  assert_ok(output && sw_output_snapshot(output, 7, 0.25, 1, &field, &error) &&
                sw_output_checkpoint(output, &(sw_run_mark){7, 0.25, "notes"}, &state, &error),
            &error);
  sw_output_free(output);
  sw_folder_close(folder);
}

typedef struct {
  const sw_space *space;
  int width;
  int64_t point_count;
  double *points, *values;
  int64_t *offsets;
  sw_slice slice;
} snapshot;

static snapshot read_snapshot(const sw_space *space) {
  sw_error error = {0};
  sw_hdf file;
  snapshot read = {.space = space, .width = sw_drawing_width(space, space->field_components)};
  int64_t rows = 0;
  assert_ok(sw_hdf_open(&file, "out/snapshots/u_000000.hdf", SW_SNAPSHOT_KIND, 1, &error), &error);
  read.points =
      sw_hdf_read_all(&file, "/VTKHDF/Points", H5T_NATIVE_DOUBLE, 3, INT32_MAX, &rows, &error);
  read.offsets =
      sw_hdf_read_all(&file, "/VTKHDF/Offsets", H5T_NATIVE_INT64, 1, INT32_MAX, &rows, &error);
  read.values = sw_hdf_read_all(&file, SW_VTK_FIELD, H5T_NATIVE_DOUBLE, read.width, INT32_MAX,
                                &read.point_count, &error);
  assert_ok(read.points && read.offsets && read.values && sw_slice_read(&read.slice, &file, &error),
            &error);
  assert_int_equal(rows, space->mesh->cell_count + 1);
  assert_int_equal(read.offsets[rows - 1], read.point_count);
  sw_hdf_close(&file);
  return read;
}

static void interpolate(const double *rows, int width, const sw_slice_pixel *at, double *result) {
  double weights[SW_MAX_BASIS_SIZE];
  int count = sw_drawn_weights((sw_shape)at->shape, (int)at->order, at->reference, weights);
  for (int a = 0; a < width; a++) {
    result[a] = 0;
    for (int i = 0; i < count; i++)
      result[a] += weights[i] * rows[((int64_t)at->first_point + i) * width + a];
  }
}

/* The drawn cell is the cell, and holds its field, also between the points. */
static void check_cell(const snapshot *read, sw_index cell) {
  const sw_space *space = read->space;
  const sw_cell *own = &space->mesh->cells[cell];
  double reference[3] = {0.11, 0.23, 0.37};
  for (int i = space->mesh->dimension; i < 3; i++)
    reference[i] = 0;
  sw_slice_pixel at = {(double)read->offsets[cell],
                       sw_drawn_shape(own->shape),
                       fmax(own->order, space->cells[cell].degree),
                       {reference[0], reference[1], reference[2]}};
  sw_drawn_point(own->shape, at.reference);

  sw_cell_map map;
  sw_mapped_point point;
  double found[SW_MAX_COMPONENTS];
  sw_cell_map_init(&map, space->mesh, cell);
  sw_cell_map_at(&map, reference, &point);
  interpolate(read->points, 3, &at, found);
  for (int i = 0; i < 3; i++)
    assert_near(found[i], point.x[i], 1e-12 + 1e-13 * fabs(point.x[i]));

  double unknowns[SW_MAX_CELL_UNKNOWNS];
  double expected[SW_MAX_COMPONENTS] = {0};
  random_cell(space, cell, unknowns);
  sw_cell_value_at(space, cell, unknowns, reference, expected);
  interpolate(read->values, read->width, &at, found);
  for (int a = 0; a < read->width; a++)
    assert_near(found[a], expected[a], 1e-10 / sqrt(fabs(point.determinant)));
}

/* The meshes fill their boxes, so each pixel must lead back to its own centre. */
static void check_slice(const snapshot *read) {
  const sw_slice_frame *frame = &read->slice.frame;
  int64_t across = (int64_t)frame->pixels[0];
  for (int64_t pixel = 0; pixel < read->slice.pixel_count; pixel++) {
    require(read->slice.pixels[pixel].order > 0, "pixel %lld is in no cell", (long long)pixel);
    if (pixel % 37)
      continue;
    double x[3];
    interpolate(read->points, 3, &read->slice.pixels[pixel], x);
    const int64_t place[2] = {pixel % across, pixel / across};
    for (int i = 0; i < 2 && i < frame->dimension; i++) {
      int axis = (int)frame->axes[i];
      double size = (frame->upper[axis] - frame->lower[axis]) / frame->pixels[i];
      assert_near((x[axis] - frame->lower[axis]) / size, (double)place[i] + 0.5, 0.05);
    }
  }
}

static void check_snapshot(mesh_recipe recipe, test_problem_options options) {
  test_problem *problem = test_problem_create(test_mesh(recipe), options);
  write_run(problem->space, 1);
  snapshot read = read_snapshot(problem->space);
  for (sw_index cell = 0; cell < problem->mesh->cell_count; cell++)
    check_cell(&read, cell);
  check_slice(&read);
  free(read.slice.pixels);
  free(read.points);
  free(read.values);
  free(read.offsets);
  test_problem_free(problem);
}

static void snapshots_hold_every_shape_and_degree(void **state) {
  (void)state;
  for (int shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree += 7)
      check_snapshot((mesh_recipe){.shape = shape, .cells = {1, 1, 1}, .offset = {4e6, 5e5, 0}},
                     (test_problem_options){.kind = TEST_ELASTIC, .degree = degree});
}

static void snapshots_hold_curved_mixed_and_hanging_cells(void **state) {
  (void)state;
  for (int order = 1; order <= 4; order++)
    for (int dimension = 2; dimension <= (order == 4 ? 2 : 3); dimension++)
      check_snapshot((mesh_recipe){.shape = dimension == 2 ? SW_QUAD : SW_HEX,
                                   .mixed = true,
                                   .cells = {2, 2, 1},
                                   .distortion = 1,
                                   .order = order,
                                   .shuffled = true,
                                   .refinements = order == 1,
                                   .regions = 3,
                                   .seed = (uint64_t)order},
                     (test_problem_options){.kind = order % 2 ? TEST_ACOUSTIC : TEST_GENERAL,
                                            .degree = 2,
                                            .mixed_degrees = true,
                                            .varying = true});
}

typedef struct {
  const sw_space *space;
  int64_t same;
} tally;

static void count_same(void *context, sw_index cell, const double *unknowns) {
  tally *count = context;
  double expected[SW_MAX_CELL_UNKNOWNS];
  random_cell(count->space, cell, expected);
  int size = sw_cell_unknowns(count->space, cell);
  if (memcmp(unknowns, expected, (size_t)size * sizeof *unknowns) == 0)
    count->same += size;
}

static int tallied_unknowns(const void *context, sw_index cell) {
  return sw_cell_unknowns(((const tally *)context)->space, cell);
}

/* Whatever is accepted must be what write_run wrote. */
static bool resume(const sw_space *space, sw_error *error) {
  tally count = {space, 0};
  double pair[2] = {0, 0};
  sw_state state = {1,
                    2,
                    {{"pair", 2, pair}},
                    {{"second", tallied_unknowns, NULL, count_same, &count},
                     {"first", tallied_unknowns, NULL, count_same, &count}}};
  sw_checkpoint *checkpoint = sw_checkpoint_open("out", NULL, error);
  bool ok = checkpoint && sw_checkpoint_restore(checkpoint, space, &state, error);
  if (ok) {
    assert_true(checkpoint->run.step == 7 && checkpoint->run.time == 0.25);
    assert_true(isnan(pair[0]) && pair[1] == 1e-300);
    assert_string_equal(checkpoint->run.notes, "notes");
    assert_int_equal(checkpoint->marks.energy_bytes, strlen(SW_ENERGY_HEADER) + 1);
    assert_int_equal(count.same, 2 * space->global_unknowns);
  }
  sw_checkpoint_close(checkpoint);
  return ok;
}

static test_problem *lines(int cells, int degree) {
  return test_problem_create(
      test_mesh((mesh_recipe){.shape = SW_LINE, .cells = {cells}, .regions = 2}),
      (test_problem_options){.degree = degree, .mixed_degrees = true});
}

static void a_checkpoint_comes_back_on_its_own_space_only(void **state) {
  (void)state;
  sw_error error = {0};
  test_problem *large = lines(70000, 4);
  test_problem *other = lines(3, 4);
  write_run(large->space, 0);
  assert_ok(resume(large->space, &error), &error);
  assert_false(resume(other->space, &error));
  assert_error(&error, SW_BAD_INPUT, "another mesh");
  test_problem_free(other);
  test_problem_free(large);
}

static void a_damaged_or_cut_checkpoint_is_refused(void **state) {
  (void)state;
  const char *path = "out/" SW_CHECKPOINT_FILE;
  test_problem *problem = lines(20, 2);
  write_run(problem->space, 0);
  unsigned char bytes[1 << 15];
  FILE *file = fopen(path, "rb");
  require(file, "no checkpoint");
  size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  int refused = 0;
  for (size_t place = 0; place < size; place += 23) {
    sw_error flipped = {0};
    bytes[place] ^= 4;
    write_bytes(path, bytes, size);
    bytes[place] ^= 4;
    if (!resume(problem->space, &flipped)) {
      assert_error(&flipped, SW_BAD_INPUT, "is damaged");
      refused++;
    }
    sw_error cut = {0};
    write_bytes(path, bytes, place);
    assert_false(resume(problem->space, &cut));
    assert_error(&cut, SW_BAD_INPUT, "cut short");
  }
  assert_true(refused > 100);
  test_problem_free(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(snapshots_hold_every_shape_and_degree),
      cmocka_unit_test(snapshots_hold_curved_mixed_and_hanging_cells),
      cmocka_unit_test(a_checkpoint_comes_back_on_its_own_space_only),
      cmocka_unit_test(a_damaged_or_cut_checkpoint_is_refused),
  };
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
