/* Other projects' mesh files, against their manifest. */
#include "io/mesh/gmsh.h"
#include "kernels/mesh/geometry.h"
#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FILE_NAME, DIMENSION = 6, CELLS, MEASURE = 9, TRAITS, COLUMN_COUNT };

static void fail_on_warning(void *context, const char *message) {
  fail_at(__FILE__, __LINE__, "%s: %s", (const char *)context, message);
}

static void check_refusal(const sw_error *error, const char *name) {
  static const char *const causes[][2] = {
      {"gridap_cubeSurface.msh", "surface in 3D"},
      {"petsc_gmsh-3d-binary-32.msh", ":2: this binary mesh has data size 4"},
      {"dealii_grid_in_msh_03_v4.msh", ":6: a line of $PhysicalNames"}};
  size_t i = 0;
  while (i < 2 && strcmp(causes[i][0], name) != 0)
    i++;
  assert_error(error, SW_BAD_INPUT, name);
  assert_error(error, SW_BAD_INPUT, causes[i][1]);
}

static void check_file(const char *folder, char *const *row) {
  char path[1000];
  snprintf(path, sizeof path, "%s/meshes/%s", folder, row[FILE_NAME]);
  sw_error error = {0};
  sw_observer observer = {.warning = fail_on_warning, .context = path};
  bool periodic = strstr(row[TRAITS], "periodic-section");
  sw_mesh *mesh =
      sw_mesh_build(sw_gmsh_draft(path, periodic, &observer, &error), &observer, &error);
  if (strcmp(row[CELLS], "-") == 0) {
    check_refusal(&error, row[FILE_NAME]);
    return;
  }
  assert_ok(mesh, &error);
  assert_int_equal(mesh->dimension, strtol(row[DIMENSION], NULL, 10));
  assert_int_equal(mesh->cell_count, strtol(row[CELLS], NULL, 10));
  double measure = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    measure += sw_cell_measure(mesh, cell);
  assert_near(measure / strtod(row[MEASURE], NULL), 1, 1e-10);
  sw_mesh_free(mesh);
}

static void each_file_has_its_cells_and_measure(void **state) {
  const char *folder = *state;
  char line[2000];
  snprintf(line, sizeof line, "%s/meshes/manifest.tsv", folder);
  FILE *manifest = fopen(line, "r");
  require(manifest && fgets(line, sizeof line, manifest), "cannot read the manifest");
  int count = 0;
  for (; fgets(line, sizeof line, manifest); count++) {
    char *row[COLUMN_COUNT];
    char *rest = line;
    for (int column = 0; column < COLUMN_COUNT; column++) {
      row[column] = strsep(&rest, "\t");
      require(row[column], "the manifest has a short row");
    }
    check_file(folder, row);
  }
  fclose(manifest);
  assert_true(count > 20);
}

int main(void) {
  char *folder = getenv("SIPWAVE_REFERENCE_DATA");
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(each_file_has_its_cells_and_measure, folder)};
  if (!folder)
    puts("skipped: test_mesh_reference.c: SIPWAVE_REFERENCE_DATA does not name the reference data");
  return folder ? cmocka_run_group_tests(tests, NULL, NULL) : 77;
}
