#include "kernels/mesh/draft.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/locate.h"
#include "kernels/mesh/patches.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"

/* Also checks that each hit maps to where it should. */
static sw_location locate(const sw_mesh *mesh, const double x[3]) {
  sw_error error = {0};
  sw_locations *found = sw_locate(mesh, 1, x, &error);
  assert_ok(found, &error);
  sw_location location = found->points[0];
  assert_int_equal(location.hit_count, location.total);
  for (const sw_hit *hit = found->hits; hit < found->hits + location.hit_count; hit++) {
    sw_cell_map map;
    sw_mapped_point point;
    sw_cell_map_init(&map, mesh, hit->cell);
    sw_cell_map_at(&map, hit->reference, &point);
    assert_at_most(sw_shape_excess(map.shape, hit->reference), 1e-15);
    if (hit->image == SW_NONE)
      assert_near(sw_distance(point.x, x), location.distance, 1e-10 + 20 * sw_rounding_at(x));
  }
  sw_locations_free(found);
  return location;
}

static void random_points_are_in_one_cell(void **state) {
  (void)state;
  sw_random random = {1};
  for (uint64_t seed = 0; seed < 90; seed++) {
    mesh_recipe recipe = random_mesh_recipe(seed, 1 + (int)(seed % 3), 100);
    sw_mesh *mesh = test_mesh(recipe);
    for (int p = 0; p < 10; p++) {
      double x[3] = {0};
      for (int i = 0; i < mesh->dimension; i++)
        x[i] = recipe.size[i] * sw_random_uniform(&random);
      sw_location location = locate(mesh, x);
      assert_true(location.total == 1 && location.distance == 0);
    }
    sw_mesh_free(mesh);
  }
}

static void a_vertex_is_in_all_of_its_cells(void **state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    sw_error error = {0};
    sw_mesh *mesh = test_mesh((mesh_recipe){.shape = variant == 3 ? SW_QUAD : SW_HEX,
                                            .mixed = true,
                                            .distortion = variant > 0,
                                            .order = variant,
                                            .offset = {variant == 1 ? 4e6 : 0}});
    sw_patches *patches = sw_patches_create(mesh, &error);
    assert_ok(patches, &error);
    for (sw_index p = 0; p < patches->count; p++) {
      double x[3];
      sw_patch_vertex(patches, mesh, p, x);
      sw_location location = locate(mesh, x);
      assert_int_equal(location.total, patches->first_member[p + 1] - patches->first_member[p]);
      assert_int_equal(location.first_cell, patches->members[patches->first_member[p]]);
    }
    sw_patches_free(patches);
    sw_mesh_free(mesh);
  }
}

/* Patches join periodic vertices by the faces' topology alone. */
static void a_periodic_vertex_is_in_the_cells_of_all_its_images(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++) {
    sw_error error = {0};
    sw_mesh *mesh = test_mesh((mesh_recipe){.shape = shape,
                                            .cells = {3, 3, 3},
                                            .distortion = 1,
                                            .order = 1 + (int)shape % 2,
                                            .shuffled = true,
                                            .periodic = {true, shape > SW_LINE, shape > SW_QUAD}});
    sw_patches *patches = sw_patches_create(mesh, &error);
    assert_ok(patches, &error);
    for (sw_index p = 0; p < patches->count; p++) {
      double x[3];
      sw_patch_vertex(patches, mesh, p, x);
      assert_int_equal(locate(mesh, x).total,
                       patches->first_member[p + 1] - patches->first_member[p]);
    }
    sw_patches_free(patches);
    sw_mesh_free(mesh);
  }
}

static void a_refined_seam_is_the_same_from_both_ends(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 12; seed++) {
    sw_mesh *mesh = test_mesh((mesh_recipe){
        .shape = SW_TRIANGLE + seed % 6, .periodic = {true}, .refinements = 2, .seed = seed});
    for (int k = 0; k < 16; k++) {
      double y = k / 16.0;
      double z = mesh->dimension > 2 ? (k % 5) / 4.0 : 0;
      sw_location ends[2] = {locate(mesh, (const double[3]){0, y, z}),
                             locate(mesh, (const double[3]){1, y, z})};
      assert_true(ends[0].total >= 2);
      assert_int_equal(ends[0].total, ends[1].total);
      assert_int_equal(ends[0].first_cell, ends[1].first_cell);
    }
    sw_mesh_free(mesh);
  }
}

static void only_rounding_excuses_a_point_beyond_a_flat_side(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++) {
    sw_mesh *mesh =
        test_mesh((mesh_recipe){.shape = shape, .distortion = 1, .periodic = {shape % 2}});
    double y = mesh->dimension > 1 ? 0.3 : 0;
    double z = mesh->dimension > 2 ? 0.41 : 0;
    assert_int_equal(locate(mesh, (const double[3]){1 + 1e-6, y, z}).total, 1 + (int)shape % 2);
    sw_location outside = locate(mesh, (const double[3]){1.001, y, z});
    assert_int_equal(outside.total, 0);
    assert_near(outside.distance, 0.001, 1e-12);
    assert_near(locate(mesh, (const double[3]){-3, y ? -4 : 0, z}).distance, y ? 5 : 3, 1e-12);
    sw_mesh_free(mesh);
  }
}

static void points_on_a_circle_belong_to_its_polygon(void **state) {
  (void)state;
  enum { SIDES = 16 };
  sw_error error = {0};
  sw_draft *draft = sw_draft_create(2, &error);
  assert_ok(draft, &error);
  for (int n = 0; n < SIDES; n++)
    sw_draft_add_node(
        draft, (const double[2]){cos(2 * M_PI * n / SIDES), sin(2 * M_PI * n / SIDES)}, &error);
  sw_draft_add_node(draft, (const double[2]){0}, &error);
  for (int n = 0; n < SIDES; n++)
    sw_draft_add_cell(draft, SW_TRIANGLE, 1, (const sw_index[3]){SIDES, n, (n + 1) % SIDES}, n, 0,
                      &error);
  sw_mesh *mesh = sw_mesh_build(draft, NULL, &error);
  assert_ok(mesh, &error);
  for (int angle = 1; angle < 40; angle++) {
    assert_true(locate(mesh, (const double[3]){cos(angle), sin(angle)}).total > 0);
    assert_true(locate(mesh, (const double[3]){1.05 * cos(angle), 1.05 * sin(angle)}).total == 0);
  }
  sw_mesh_free(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_points_are_in_one_cell),
      cmocka_unit_test(a_vertex_is_in_all_of_its_cells),
      cmocka_unit_test(a_periodic_vertex_is_in_the_cells_of_all_its_images),
      cmocka_unit_test(a_refined_seam_is_the_same_from_both_ends),
      cmocka_unit_test(only_rounding_excuses_a_point_beyond_a_flat_side),
      cmocka_unit_test(points_on_a_circle_belong_to_its_polygon),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
