#include "kernels/mesh/geometry.h"
#include "kernels/mesh/patches.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"

#include <math.h>
#include <stdlib.h>

static void check_weights(const sw_mesh *mesh, const sw_patches *patches) {
  double *weights = calloc((size_t)mesh->cell_count + (size_t)mesh->face_count, sizeof *weights);
  require(weights, "out of memory");
  for (sw_index p = 0; p < patches->count; p++) {
    const sw_index *members = &patches->members[patches->first_member[p]];
    for (int64_t m = 0; m < patches->first_member[p + 1] - patches->first_member[p]; m++)
      weights[members[m]] += 1.0 / patches->corner_counts[members[m]];
    for (int64_t i = patches->first_face[p]; i < patches->first_face[p + 1]; i++) {
      const sw_patch_face *entry = &patches->faces[i];
      const sw_face *face = &mesh->faces[entry->face];
      for (int s = 0; s < 2; s++)
        assert_int_equal(entry->members[s] == SW_NONE ? SW_NONE : members[entry->members[s]],
                         face->sides[s].cell);
      weights[mesh->cell_count + entry->face] +=
          1.0 / sw_shapes[mesh->side_maps[face->sides[0].map].face_shape].vertex_count;
    }
  }
  for (sw_index i = 0; i < mesh->cell_count + mesh->face_count; i++)
    assert_near(weights[i], 1, 1e-13);
  free(weights);
}

static void weights_add_up_to_the_whole_mesh(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 150; seed++) {
    sw_error error = {0};
    sw_mesh *mesh = test_mesh(random_mesh_recipe(seed, 1 + (int)(seed % 3), 10));
    sw_patches *patches = sw_patches_create(mesh, &error);
    assert_ok(patches, &error);
    check_weights(mesh, patches);
    sw_patches_free(patches);
    sw_mesh_free(mesh);
  }
}

static void check_counts(mesh_recipe recipe, sw_index patch_count, int64_t member_count) {
  sw_error error = {0};
  sw_mesh *mesh = test_mesh(recipe);
  sw_patches *patches = sw_patches_create(mesh, &error);
  assert_ok(patches, &error);
  assert_int_equal(patches->count, patch_count);
  assert_int_equal(patches->first_member[patches->count], member_count);
  sw_patches_free(patches);
  sw_mesh_free(mesh);
}

static void each_vertex_has_one_patch(void **state) {
  (void)state;
  check_counts((mesh_recipe){.shape = SW_TET, .cells = {3, 2, 1}, .shuffled = true}, 24, 144);
  check_counts((mesh_recipe){.shape = SW_HEX, .cells = {1, 1, 1}, .periodic = {1, 1, 1}}, 1, 8);
  check_counts((mesh_recipe){.shape = SW_TET, .cells = {2, 1, 1}, .periodic = {1, 1, 1}}, 2, 48);
  /* One of two squares is split, so the other has five corners. */
  check_counts((mesh_recipe){.shape = SW_QUAD, .cells = {2, 1}, .refinements = 1}, 11, 21);
}

static void a_patch_knows_its_vertex(void **state) {
  (void)state;
  sw_error error = {0};
  sw_mesh *mesh = test_mesh((mesh_recipe){.shape = SW_HEX, .shuffled = true});
  sw_patches *patches = sw_patches_create(mesh, &error);
  assert_ok(patches, &error);
  for (sw_index p = 0; p < patches->count; p++)
    for (int64_t m = patches->first_member[p]; m < patches->first_member[p + 1]; m++) {
      double vertex[3];
      double centre[3];
      sw_patch_vertex(patches, mesh, p, vertex);
      sw_cell_centre(mesh, patches->members[m], centre);
      assert_near(sw_distance(vertex, centre), sqrt(3) / 4, 1e-14);
    }
  sw_patches_free(patches);
  sw_mesh_free(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(weights_add_up_to_the_whole_mesh),
      cmocka_unit_test(each_vertex_has_one_patch),
      cmocka_unit_test(a_patch_knows_its_vertex),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
