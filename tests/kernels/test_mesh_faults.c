/* Meshes that must be refused, or joined or warned of. */
#include "kernels/mesh/box.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/refine.h"
#include "tests/support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  sw_draft *draft;
  sw_error error;
  char warning[SW_MESSAGE_SIZE];
} trial;

static void keep_warning(void *context, const char *message) {
  snprintf(((trial *)context)->warning, SW_MESSAGE_SIZE, "%s", message);
}

static trial with_nodes(int dimension, int count, const double *x) {
  trial t = {0};
  t.draft = sw_draft_create(dimension, &t.error);
  assert_ok(t.draft, &t.error);
  for (int n = 0; n < count; n++)
    sw_draft_add_node(t.draft, &x[n * dimension], &t.error);
  return t;
}

/* Cells are tagged 101, 102, … */
static void add(trial *t, sw_shape shape, int order, const sw_index *nodes) {
  assert_ok(sw_draft_add_cell(t->draft, shape, order, nodes, 101 + t->draft->mesh->cell_count, 0,
                              &t->error),
            &t->error);
}

static sw_mesh *build(trial *t) {
  return sw_mesh_build(t->draft, &(sw_observer){.warning = keep_warning, .context = t}, &t->error);
}

static void expect_refusal(trial *t, const char *words) {
  assert_null(build(t));
  assert_error(&t->error, SW_BAD_INPUT, words);
}

/* Frees the mesh. */
static int interior_face_count(sw_mesh *mesh) {
  require(mesh, "the mesh was refused");
  int count = 0;
  for (sw_index f = 0; f < mesh->face_count; f++)
    count += sw_face_side_count(&mesh->faces[f]) - 1;
  sw_mesh_free(mesh);
  return count;
}

static void bad_cells_are_refused_by_tag(void **state) {
  (void)state;
  static const double x[] = {0, 0, 1, 0, 0, 1, 1, 1, 0.4, 0.4, 2, 0, NAN, 0, 0.5, -1};
  static const struct {
    sw_shape shape;
    int count;
    sw_index nodes[3][4];
    const char *words;
  } cases[] = {
      {SW_QUAD, 1, {{0, 1, 3, 2}}, "cell 101, the quad at (0, 0), is tangled"},
      {SW_QUAD, 1, {{0, 1, 2, 4}}, "is tangled"},
      {SW_QUAD, 1, {{0, 1, 2, 2}}, "is degenerate"},
      {SW_TRIANGLE, 2, {{0, 1, 2}, {0, 1, 5}}, "cell 102, the triangle at (0, 0), is degenerate"},
      {SW_TRIANGLE, 1, {{0, 2, 6}}, "not a number"},
      {SW_TRIANGLE, 2, {{0, 1, 2}, {2, 1, 0}}, "are duplicates"},
      {SW_TRIANGLE, 2, {{0, 1, 2}, {1, 2, 4}}, "overlap at their common face"},
      {SW_TRIANGLE, 3, {{0, 1, 2}, {0, 1, 7}, {0, 1, 3}}, "all have the same face"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    trial t = with_nodes(2, 8, x);
    for (int c = 0; c < cases[i].count; c++)
      add(&t, cases[i].shape, 1, cases[i].nodes[c]);
    expect_refusal(&t, cases[i].words);
  }
}

/* x' = 12 (ξ - 0.4)² - dip is positive at every node and midpoint, whatever the sign of the dip. */
static trial cubic_line(double dip) {
  double x[4];
  for (int n = 0; n < 4; n++)
    x[n] = 4 * pow(n / 3.0 - 0.4, 3) - dip * n / 3;
  trial t = with_nodes(1, 4, x);
  add(&t, SW_LINE, 3, (const sw_index[]){0, 1, 2, 3});
  return t;
}

static void a_fold_between_the_nodes_is_found(void **state) {
  (void)state;
  trial t = cubic_line(0.001);
  expect_refusal(&t, "is tangled");
  t = cubic_line(-0.001);
  assert_int_equal(interior_face_count(build(&t)), 0);
}

/* The unit cube in m³ blocks, and another box that shares no node with it. */
static trial cube_and(sw_box box, int m) {
  sw_shape shape = box.shape;
  trial t = {0};
  t.draft = sw_box_draft(&(sw_box){shape, {0}, {1, 1, 1}, {m, m, m}}, &t.error);
  sw_draft *other = sw_box_draft(&box, &t.error);
  assert_ok(t.draft && other, &t.error);
  sw_index offset = t.draft->mesh->node_count;
  for (sw_index node = 0; node < other->mesh->node_count; node++)
    sw_draft_add_node(t.draft, other->mesh->nodes[node], &t.error);
  for (int64_t i = 0; i < other->cell_node_count; i++)
    other->mesh->cell_nodes[i] += offset;
  for (sw_index cell = 0; cell < other->mesh->cell_count; cell++)
    add(&t, shape, 1, &other->mesh->cell_nodes[other->mesh->cells[cell].first_node]);
  sw_draft_free(other);
  return t;
}

static trial two_cubes(sw_shape shape, int n, double gap) {
  return cube_and((sw_box){shape, {1 + gap}, {2, 1, 1}, {n, n, n}}, 1);
}

static void overlaps_are_refused(void **state) {
  (void)state;
  static const double corners[][2][3] = {
      {{0.41, 0.42, 0.43}, {0.44, 0.45, 0.46}}, /* within one cell */
      {{-1, -1, -1}, {2, 2, 2}},                /* all round */
      {{0, 0, 0}, {1, 1, 1}},                   /* the same place */
      {{0.98, 0, 0}, {2, 1, 1}},                /* a thin strip */
      {{0.95, 0.95, 0.95}, {2, 2, 2}},          /* a corner */
      {{0.4, -1, 0.4}, {0.6, 2, 0.6}},          /* right through */
  };
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++) {
      sw_box box = {.shape = shape, .cells = {2, 2, 2}};
      memcpy(box.lower, corners[i][0], sizeof box.lower);
      memcpy(box.upper, corners[i][1], sizeof box.upper);
      trial t = cube_and(box, 3);
      expect_refusal(&t, "overlap at");
      assert_string_equal(t.warning, "");
    }
}

static void touching_regions_are_joined_or_warned_of(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++) {
    trial t = two_cubes(shape, 1, 0.05);
    int apart = interior_face_count(build(&t));
    assert_string_equal(t.warning, "");
    t = two_cubes(shape, 1, 1e-9);
    assert_int_equal(interior_face_count(build(&t)), apart + 1 + (shape == SW_TET));
    assert_non_null(strstr(t.warning, "coinciding"));
    t = two_cubes(shape, 2, 0);
    interior_face_count(build(&t));
    assert_non_null(strstr(t.warning, shape == SW_LINE ? "coinciding" : "acts as a wall"));
    assert_non_null(strstr(t.warning, "at (1"));
  }
}

static void unlike_sides_are_not_periodic(void **state) {
  (void)state;
  trial t = two_cubes(SW_HEX, 2, 0.1);
  t.draft->periodic[0] = true;
  expect_refusal(&t, "not periodic in x: the face at (0, 0.5, 0.5)");
}

static void check_rotation(const sw_mesh *mesh, const sw_face *face) {
  sw_mapped_point points[2];
  for (int s = 0; s < 2; s++) {
    sw_cell_map map;
    double reference[3];
    sw_cell_map_init(&map, mesh, face->sides[s].cell);
    sw_side_map_at(&mesh->side_maps[face->sides[s].map], (const double[3]){0.3}, reference);
    sw_cell_map_at(&map, reference, &points[s]);
  }
  for (int i = 0; i < 2; i++) {
    const double *row = mesh->rotations[face->rotation][i];
    assert_near(row[0] * points[1].x[0] + row[1] * points[1].x[1], points[0].x[i], 1e-15);
  }
}

/* About the origin, positions turn as vectors do. */
static void rotations_turn_side_one_into_side_zero(void **state) {
  (void)state;
  for (int refined = 1; refined <= 2; refined++) {
    trial t = {0};
    t.draft = sw_box_draft(&(sw_box){SW_QUAD, {0}, {1, 1}, {2, 2}}, &t.error);
    sw_pairing quarter_turn = {{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}, {0}, 3, (sw_index[]){0, 1, 2}};
    assert_ok(t.draft && sw_draft_add_pairing(t.draft, &quarter_turn, &t.error), &t.error);
    sw_mesh *mesh = build(&t);
    assert_ok(mesh, &t.error);
    bool marks[4] = {false};
    marks[refined] = true;
    mesh = sw_mesh_refine(mesh, marks, &t.error);
    assert_ok(mesh, &t.error);
    int count = 0;
    for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
      if (face->rotation != SW_NONE) {
        check_rotation(mesh, face);
        count++;
      }
    assert_int_equal(count, 3);
    sw_mesh_free(mesh);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_cells_are_refused_by_tag),
      cmocka_unit_test(a_fold_between_the_nodes_is_found),
      cmocka_unit_test(overlaps_are_refused),
      cmocka_unit_test(touching_regions_are_joined_or_warned_of),
      cmocka_unit_test(unlike_sides_are_not_periodic),
      cmocka_unit_test(rotations_turn_side_one_into_side_zero),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
