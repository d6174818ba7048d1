/* Cells, faces and refinement, on seeded meshes of every kind. */
#include "kernels/mesh/box.h"
#include "kernels/mesh/geometry.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"

#include <math.h>
#include <string.h>

static sw_mapped_point on_side(const sw_mesh *mesh, sw_side side, const double face_point[3]) {
  sw_cell_map map;
  sw_mapped_point point;
  double reference[3];
  sw_cell_map_init(&map, mesh, side.cell);
  sw_side_map_at(&mesh->side_maps[side.map], face_point, reference);
  sw_cell_map_at(&map, reference, &point);
  return point;
}

static void check_sides_agree(const sw_mesh *mesh, const mesh_recipe *recipe, const sw_face *face) {
  const double face_point[3] = {0.21, 0.37};
  sw_mapped_point a = on_side(mesh, face->sides[0], face_point);
  sw_mapped_point b = on_side(mesh, face->sides[1], face_point);
  for (int i = 0; i < mesh->dimension; i++) {
    double gap = a.x[i] - b.x[i];
    assert_near(recipe->periodic[i] ? remainder(gap, recipe->size[i]) : gap, 0, 1e-9);
  }
}

static void check_corner_order(const sw_mesh *mesh, const sw_face *face) {
  const sw_side_map *map = &mesh->side_maps[face->sides[0].map];
  const sw_shape_info *info = &sw_shapes[map->face_shape];
  assert_true(map->share == 1);
  bool ranked = map->face_shape == SW_TRIANGLE;
  for (int s = 0; s < sw_face_side_count(face); s++)
    ranked = ranked || mesh->cells[face->sides[s].cell].shape == SW_TRIANGLE;
  for (int k = 1; ranked && k < info->vertex_count; k++)
    assert_at_most(sw_vertex_rank(on_side(mesh, face->sides[0], info->vertices[k - 1]).x),
                   sw_vertex_rank(on_side(mesh, face->sides[0], info->vertices[k]).x));
}

static void check_sides_covered_once(const sw_mesh *mesh, sw_index cell) {
  double shares[SW_MAX_SIDES] = {0};
  for (int64_t i = mesh->first_cell_face[cell]; i < mesh->first_cell_face[cell + 1]; i++) {
    sw_side side = sw_own_side(mesh, mesh->cell_faces[i]);
    assert_int_equal(side.cell, cell);
    shares[mesh->side_maps[side.map].side] += mesh->side_maps[side.map].share;
  }
  for (int s = 0; s < sw_shapes[mesh->cells[cell].shape].side_count; s++)
    assert_near(shares[s], 1, 0);
}

static void check_wall(const sw_mesh *mesh, const mesh_recipe *recipe, const sw_face *face) {
  assert_int_equal(mesh->labels[face->label].count, 1);
  const char *name = mesh->groups[mesh->labels[face->label].groups[0]].name;
  int axis = name[0] - 'x';
  assert_false(recipe->periodic[axis]);
  assert_near(on_side(mesh, face->sides[0], (const double[3]){0.3, 0.3}).x[axis],
              strcmp(name + 1, "max") == 0 ? recipe->size[axis] : 0, 1e-12);
}

static void check_mesh(mesh_recipe recipe) {
  sw_mesh *mesh = test_mesh(recipe);
  double share = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    share += sw_cell_measure(mesh, cell);
    check_sides_covered_once(mesh, cell);
  }
  for (int i = 0; i < mesh->dimension; i++)
    share /= recipe.size[i];
  assert_near(share, 1, 1e-9);
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
    check_corner_order(mesh, face);
    (sw_face_side_count(face) == 2 ? check_sides_agree : check_wall)(mesh, &recipe, face);
  }
  sw_mesh_free(mesh);
}

static void random_meshes_fill_their_box_and_faces_fit(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 400; seed++)
    check_mesh(random_mesh_recipe(seed, seed % 2 ? 3 : seed % 8 ? 2 : 1, 1000));
}

static void refinement_goes_to_any_depth(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    check_mesh((mesh_recipe){.shape = shape,
                             .cells = {1, 1, 1},
                             .size = {1, 2, 3},
                             .periodic = {true, shape != SW_LINE},
                             .distortion = 1,
                             .refinements = 12});
}

static void maps_pass_through_their_nodes_and_have_true_slopes(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int order = 1; order <= SW_MAX_GEOMETRY_ORDER; order++) {
      sw_mesh *mesh = test_mesh((mesh_recipe){.shape = shape, .order = order, .distortion = 1});
      sw_cell_map map;
      sw_mapped_point point;
      double lattice[SW_MAX_CELL_NODES][3];
      sw_cell_map_init(&map, mesh, 1);
      for (int n = 0, count = sw_shape_lattice(shape, order, lattice); n < count; n++) {
        sw_cell_map_at(&map, lattice[n], &point);
        assert_near(
            sw_distance(point.x, mesh->nodes[mesh->cell_nodes[mesh->cells[1].first_node + n]]), 0,
            1e-13);
      }
      sw_cell_map_at(&map, (const double[3]){0.2, 0.15, 0.3}, &point);
      for (int r = 0; r < mesh->dimension; r++) {
        sw_mapped_point ends[2];
        for (int end = 0; end < 2; end++) {
          double reference[3] = {0.2, 0.15, 0.3};
          reference[r] += end ? 1e-5 : -1e-5;
          sw_cell_map_at(&map, reference, &ends[end]);
        }
        for (int i = 0; i < mesh->dimension; i++)
          assert_near(point.jacobian[i][r], (ends[1].x[i] - ends[0].x[i]) / 2e-5, 1e-9);
      }
      sw_mesh_free(mesh);
    }
}

static void boxes_stay_affine_in_map_coordinates(void **state) {
  (void)state;
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = SW_HEX,
                                          .mixed = true,
                                          .cells = {3, 3, 3},
                                          .offset = {512345.678, 4123456.789, -100.1},
                                          .refinements = 3});
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    sw_cell_map map;
    sw_cell_map_init(&map, mesh, cell);
    assert_true(map.affine);
    if (map.shape == SW_HEX)
      assert_true(map.jacobian[0][1] == 0 && map.jacobian[1][2] == 0 && map.jacobian[1][0] == 0);
  }
  sw_mesh_free(mesh);
}

static void a_huge_box_is_refused_before_it_is_made(void **state) {
  (void)state;
  sw_error error = {0};
  sw_box box = {SW_TET, {0}, {1, 1, 1}, {3000000, 3000000, 3000000}};
  assert_null(sw_box_draft(&box, &error));
  assert_error(&error, SW_BAD_INPUT, "the limit is 170 million");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(maps_pass_through_their_nodes_and_have_true_slopes),
      cmocka_unit_test(random_meshes_fill_their_box_and_faces_fit),
      cmocka_unit_test(refinement_goes_to_any_depth),
      cmocka_unit_test(boxes_stay_affine_in_map_coordinates),
      cmocka_unit_test(a_huge_box_is_refused_before_it_is_made),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
