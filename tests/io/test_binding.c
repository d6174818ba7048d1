/* Cases applied to meshes: groups, materials, grids and the sponge. */
#include "tests/support/cases.h"

#include "io/case/binding.h"
#include "kernels/mesh/groups.h"
#include "tests/support/meshes.h"

#include <hdf5.h>
#include <math.h>
#include <stdio.h>

typedef struct {
  sw_case *spec;
  sw_mesh *mesh;
  sw_binding *binding;
} bound_case;

static int32_t add_to_group(sw_mesh *mesh, int32_t label, int group) {
  sw_error error = {0};
  label = sw_label_with(mesh, label, group, &error);
  assert_ok(label != SW_NONE, &error);
  return label;
}

/* The unit square or cube. Cell 0 is "soft" (1), the others are group 2, and all are "body" (3).
 * Boundary faces are "wall" (1), and the others "fault" (2). */
static sw_mesh *grouped_mesh(int dimension) {
  sw_error error = {0};
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = dimension == 2 ? SW_QUAD : SW_HEX});
  int soft = sw_mesh_add_group(mesh, "soft", 1, dimension, &error);
  int unnamed = sw_mesh_add_group(mesh, NULL, 2, dimension, &error);
  int body = sw_mesh_add_group(mesh, "body", 3, dimension, &error);
  int wall = sw_mesh_add_group(mesh, "wall", 1, dimension - 1, &error);
  int fault = sw_mesh_add_group(mesh, "fault", 2, dimension - 1, &error);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    mesh->cells[cell].label =
        add_to_group(mesh, add_to_group(mesh, 0, cell ? unnamed : soft), body);
  for (sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    face->label = add_to_group(mesh, face->label, face->sides[1].cell == SW_NONE ? wall : fault);
  return mesh;
}

static bound_case try_binding(int dimension, const char *physics, const char *rest,
                              sw_error *error) {
  char text[1000];
  snprintf(text, sizeof text, "physics: %s\n" SQUARE_MESH "%s\n", physics, rest);
  bound_case c = {try_case(text, NULL, error), grouped_mesh(dimension), NULL};
  c.binding = c.spec ? try_bind(c.spec, c.mesh, error) : NULL;
  return c;
}

static void release(bound_case *c) {
  sw_mesh_free(c->mesh);
  sw_case_free(c->spec);
}

/* At (0.25, 0.5, 0.75) unless a point is given. */
static bool try_material(int dimension, const char *physics, const char *rest, const double *x,
                         sw_material *material, sw_error *error) {
  bound_case c = try_binding(dimension, physics, rest, error);
  bool found =
      c.binding && c.binding->medium.at(c.binding->medium.context, c.mesh->cells[0].label,
                                        x ? x : (double[]){0.25, 0.5, 0.75}, material, error);
  release(&c);
  return found;
}

static sw_material material_of(int dimension, const char *physics, const char *rest,
                               const double *x) {
  sw_error error = {0};
  sw_material material;
  assert_ok(try_material(dimension, physics, rest, x, &material, &error), &error);
  return material;
}

static void entries_reach_their_labels(void **state) {
  (void)state;
  sw_error error = {0};
  bound_case c = try_binding(2, "acoustic",
                             "materials: {SOFT: {velocity: 1 + x}, 2: {velocity: 2}}\n"
                             "degree: {1: 5}\npenalty: {value: {2: 30}}\n"
                             "boundaries: {xmin: {type: free, value: t}, YMAX: absorbing}",
                             &error);
  assert_ok(c.binding, &error);
  const sw_binding *b = c.binding;
  int32_t soft = c.mesh->cells[0].label, other = c.mesh->cells[1].label;
  assert_true(b->degrees[soft] == 5 && b->degrees[other] == 0 && c.spec->model.degree == 3);
  assert_true(isnan(b->eta[soft]) && b->eta[other] == 30 && !b->all_eta_by_hand);
  assert_true(b->medium.varies(b->medium.context, soft));
  assert_false(b->medium.varies(b->medium.context, other));
  int counts[3] = {0}, with_data = 0;
  for (const sw_face *face = c.mesh->faces; face < c.mesh->faces + c.mesh->face_count; face++) {
    counts[b->conditions[face->label]] += face->sides[1].cell == SW_NONE;
    with_data += b->boundary_values[face->label] != NULL;
  }
  assert_true(counts[SW_DIRICHLET] == 2 && counts[SW_ABSORBING] == 2 && with_data == 2);
  assert_int_equal(b->unlisted_faces, 4);
  release(&c);
}

#define ELASTIC(keys) "materials: {default: {density: 2, " keys "}}\n"
#define ROCK ELASTIC("vp: 2, vs: 1")

static void overlapping_groups_may_agree(void **state) {
  (void)state;
  sw_material material = material_of(2, "elastic",
                                     "materials: {soft: &a {density: 7, vp: 2, vs: 1}, body: *a}\n"
                                     "boundaries: {wall: free, xmin: {type: neumann}}",
                                     NULL);
  assert_near(material.rho, 7, 0);
}

static void mistakes_against_the_mesh_are_named(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {ROCK "degree: {sfot: 2}", "case.yaml:4: degree.sfot: the mesh has no group of cells called "
                                 "'sfot'. Did you mean 'soft'? The choices are: soft, 2, body"},
      {ROCK "boundaries: {soft: free}", "another dimension"},
      {ROCK "boundaries: {zmin: free}", "xmin, xmax, ymin, ymax, wall, fault"},
      {ROCK "degree: {soft: 2, 1: 3}", "the same group"},
      {ROCK "degree: {soft: 2, body: 3}", "two degrees"},
      {"materials: {soft: {density: 1, vp: 2, vs: 1}}", "the region '2', at (0.75, 0.25), has no"},
      {"materials: {soft: {density: 1, vp: 2, vs: 1}, body: {density: 1, vp: 3, vs: 1}}",
       "the cell at (0.25, 0.25) is in both 'body' and 'soft'"},
      {ROCK "boundaries: {fault: free}", "mesh.periodic"},
      {ROCK "boundaries: {wall: free, xmin: fixed}", "two conditions"},
      {ROCK "forcing: [1, 2, 3]", "case.yaml:4: forcing has 3 values, but needs 2"},
      {ROCK "receivers: {name: a, at: [0,5, 0]}", "1.5, not 1,5"},
      {ROCK "sources: {type: moment, at: [0, 0], tensor: [1, 1], wavelet: {formula: t}}",
       "needs 3"},
      {ROCK "sponge: {sides: all, width: 0.5}", "fills the mesh"},
      {ROCK "sponge: {sides: zmin, width: 0.1}", "no sides along z"},
      {ELASTIC("vp: 1, vs: 0.9"), "vs = 0.9 is too large for vp = 1"},
      {ELASTIC("vp: 1 + y, vs: 3*y"), "at (0.25, 0.5), vs = 1.5 is too large"},
      {ELASTIC("vp: 2, vs: x - 1"), "materials.default.vs: at (0.25, 0.5), the value is negative"},
      {ELASTIC("vp: sqrt(x - 1), vs: 1"), "at (0.25, 0.5), the value is not a number"},
      {ELASTIC("vp: 1e200, vs: 1"), "check their units"},
      {ELASTIC("lambda: -2, mu: 1"), "at least -1"},
      {ELASTIC("young: 1, poisson: 0.5"), "below 0.5"},
      {ELASTIC("stiffness: 1"), "3 rows of 3, in the order xx yy xy"},
      {ELASTIC("stiffness: [[2, 1, 0], [0, 2, 0], [0, 0, 1]]"), "not symmetric: row 1 has 1"},
      {ELASTIC("stiffness: [[1, 8*x, 0], [8*x, 1, 0], [0, 0, 1]]"),
       "at (0.25, 0.5), the matrix is not positive semidefinite"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    sw_error error = {0};
    sw_material material;
    require(!try_material(2, "elastic", cases[k][0], NULL, &material, &error), "accepted: %s",
            cases[k][0]);
    assert_error(&error, SW_BAD_INPUT, cases[k][1]);
  }
}

static void four_forms_give_one_elastic_tensor(void **state) {
  (void)state;
  static const char *const forms[] = {
      ELASTIC("lambda: 4, mu: 2"), ROCK, ELASTIC("young: 16/3, poisson: 1/3"),
      ELASTIC("stiffness: [[8,4,4,0,0,0], [4,8,4,0,0,0], [4,4,8,0,0,0], [0,0,0,2,0,0], "
              "[0,0,0,0,2,0], [0,0,0,0,0,2]]")};
  for (size_t k = 0; k < COUNT(forms); k++) {
    sw_material material = material_of(3, "elastic", forms[k], NULL);
    double matrix[81];
    sw_material_matrix(&material, 3, 3, matrix);
    for (int n = 0; n < 81; n++) {
      int i = n / 27, a = n / 9 % 3, j = n / 3 % 3, b = n % 3;
      assert_near(matrix[n], 4 * (i == a && j == b) + 2 * ((i == j && a == b) + (i == b && j == a)),
                  1e-14);
    }
  }
  sw_material shear =
      material_of(3, "elastic",
                  ELASTIC("stiffness: [[1,0,0,0,0,0], [0,2,0,0,0,0], [0,0,3,0,0,0], "
                          "[0,0,0,4,0,0], [0,0,0,0,5,0], [0,0,0,0,0,6]]"),
                  NULL);
  const double diagonal[9] = {1, 6, 5, 6, 2, 4, 5, 4, 3};
  for (int r = 0; r < 9; r++)
    assert_near(shear.matrix[10 * r], diagonal[r], 0);
}

static void the_other_physics_give_their_coefficients(void **state) {
  (void)state;
  sw_material m =
      material_of(2, "acoustic", "materials: {default: {velocity: 4, density: 2}}", NULL);
  assert_true(m.rho == 1.0 / 32 && m.direct == 0.5 && m.trace == 0 && !m.anisotropic);
  m = material_of(
      2, "maxwell",
      "units: SI\nmaterials: {default: {permittivity: 4, conductivity: 0.01, damping: 1e8}}", NULL);
  assert_near(m.rho / 8.8541878128e-12, 4, 1e-9);
  assert_near(sqrt(m.direct / m.rho), 299792458 / 2.0, 1e-6);
  assert_near(m.damping, 1e8 + 0.01 / m.rho, 1e-6);
  assert_true(m.transposed == -m.direct);
  m = material_of(2, "general", "materials: {default: {mass: 3, stiffness: [[2, y], [y, 1]]}}",
                  NULL);
  assert_true(m.rho == 3 && m.anisotropic && m.matrix[1] == 0.5 && m.matrix[3] == 1);
}

static void the_sponge_damps_by_depth_and_wave_speed(void **state) {
  (void)state;
  const char *rest = ROCK "sponge: {sides: [xmax, ymin], width: 0.2, strength: 5}";
  assert_near(material_of(2, "elastic", rest, (double[]){0.1, 0.9, 0}).damping, 0, 0);
  double middle = material_of(2, "elastic", rest, (double[]){0.9, 0.5, 0}).damping;
  double edge = material_of(2, "elastic", rest, (double[]){0.5, 0, 0}).damping;
  /* Simpson's rule for ∫σ/c over the layer. */
  assert_near(0.2 / 6 * (4 * middle + edge) / 2, 5, 1e-12);
}

/* 10 + x + 2y + 4xy, with y running down the slow index. */
static void write_grids(void) {
  float floats[3][5];
  for (int j = 0; j < 3; j++)
    for (int i = 0; i < 5; i++) {
      float x = 0.25F * (float)i, y = 1 - 0.5F * (float)j;
      floats[j][i] = 10 + x + 2 * y + 4 * x * y;
    }
  write_bytes("model.bin", floats, sizeof floats);
  hid_t file = H5Fcreate("model.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  hid_t space = H5Screate_simple(2, (hsize_t[]){3, 5}, NULL);
  hid_t set =
      H5Dcreate2(file, "mass", H5T_IEEE_F64BE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  assert_true(H5Dwrite(set, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, floats) >= 0);
  H5Dclose(set);
  H5Sclose(space);
  H5Fclose(file);
}

#define GRID(keys) "materials: {default: {stiffness: 1, mass: {" keys "}}}"
#define RAW "file: model.bin, shape: [3, 5], "
#define AXES "axes: [y, x], x: [0, 1], y: [1, 0]"

static void grids_are_interpolated(void **state) {
  (void)state;
  write_grids();
  const double x[3] = {0.6, 0.3, 0.9}, truth = 10 + 0.6 + 0.6 + 0.72;
  assert_near(material_of(2, "general", GRID(RAW AXES), x).rho, truth, 1e-13);
  assert_near(
      material_of(3, "general", GRID("file: model.h5, dataset: mass, scale: 2, " AXES), x).rho,
      2 * truth, 1e-13);
  assert_near(material_of(2, "general", GRID(RAW AXES ", interpolation: nearest"), x).rho, 12.5, 0);
  assert_near(material_of(2, "general", GRID(RAW AXES), (double[]){1.1, -0.1, 0}).rho, 11, 0);
  assert_near(material_of(2, "general", GRID(RAW AXES ", extend: true"), (double[]){9, 9, 0}).rho,
              17, 0);

  static const char *const cases[][2] = {
      {GRID(RAW "axes: [y, x], x: [0, 0.001], y: [1, 0]"), "outside the grid, whose x runs"},
      {GRID(RAW "x: [0, 1], y: [1, 0]"), "needs 'axes'"},
      {GRID("file: model.bin, shape: [3, 4], " AXES), "has 60 bytes, but that shape needs 48"},
      {GRID("file: model.bin, dataset: mass, " AXES), "raw numbers, not HDF5"},
      {GRID("file: model.h5, dataset: mas, " AXES), "Did you mean 'mass'?"},
      {GRID("file: model.h5, dataset: mass, shape: [5, 3], " AXES), "of the shape (3, 5)"},
      {GRID("file: model.h5, dataset: mass, axes: x, x: [0, 1]"), "has 2 indices"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    sw_error error = {0};
    sw_material material;
    assert_false(try_material(2, "general", cases[k][0], NULL, &material, &error));
    assert_error(&error, SW_BAD_INPUT, cases[k][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(entries_reach_their_labels),
                                     cmocka_unit_test(overlapping_groups_may_agree),
                                     cmocka_unit_test(mistakes_against_the_mesh_are_named),
                                     cmocka_unit_test(four_forms_give_one_elastic_tensor),
                                     cmocka_unit_test(the_other_physics_give_their_coefficients),
                                     cmocka_unit_test(the_sponge_damps_by_depth_and_wave_speed),
                                     cmocka_unit_test(grids_are_interpolated)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
