/* Each rank's part against the whole mesh. tests/cli/long_mpi.py runs this on several ranks. */
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/halo.h"
#include "kernels/mesh/locate.h"
#include "kernels/mesh/partition.h"
#include "kernels/mesh/patches.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"

#include <stdlib.h>
#include <string.h>

static sw_mesh *distributed(mesh_recipe recipe, const sw_comm *comm) {
  sw_error error = {0};
  sw_mesh *whole = sw_comm_rank(comm) == 0 ? test_mesh(recipe) : NULL;
  sw_mesh *part = sw_mesh_distribute(whole, (sw_cell_loads){0}, comm, &error);
  assert_ok(part, &error);
  return part;
}

static uint64_t mix_face(uint64_t hash, const sw_mesh *mesh, const sw_face *face) {
  for (int s = 0; s < sw_face_side_count(face); s++)
    hash = sw_mix(sw_mix(hash + (uint64_t)mesh->cells[face->sides[s].cell].global) +
                  (uint64_t)face->sides[s].map);
  return sw_mix(hash + (uint64_t)face->label);
}

static uint64_t hash_of_sides(const sw_mesh *mesh, sw_index cell) {
  uint64_t hash = 0;
  for (int64_t i = mesh->first_cell_face[cell]; i < mesh->first_cell_face[cell + 1]; i++)
    hash = mix_face(hash + (uint64_t)mesh->cell_faces[i].side, mesh,
                    &mesh->faces[mesh->cell_faces[i].face]);
  return hash;
}

/* Depends on the order within each patch, but not on that of the patches or on their ranks. */
static int64_t hash_of_patches(const sw_mesh *mesh) {
  sw_error error = {0};
  sw_patches *patches = sw_patches_create(mesh, &error);
  assert_ok(patches, &error);
  int64_t sum = 0;
  for (sw_index p = 0; p < patches->count; p++) {
    uint64_t hash = 0;
    for (int64_t m = patches->first_member[p]; m < patches->first_member[p + 1]; m++)
      hash = sw_mix(sw_mix(hash + (uint64_t)mesh->cells[patches->members[m]].global) +
                    (uint64_t)patches->corner_counts[patches->members[m]]);
    for (const sw_patch_face *f = &patches->faces[patches->first_face[p]];
         f < &patches->faces[patches->first_face[p + 1]]; f++)
      hash = mix_face(hash + (uint64_t)(1000 * f->members[0] + f->members[1]), mesh,
                      &mesh->faces[f->face]);
    sum += (int64_t)(hash >> 24);
  }
  sw_patches_free(patches);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &sum, 1);
  return sum;
}

static void check_points(const sw_mesh *whole, const sw_mesh *part) {
  double points[4][3];
  for (int i = 0; i < 3; i++) {
    points[0][i] =
        whole->nodes[whole->cell_nodes[whole->cells[whole->cell_count / 2].first_node]][i];
    points[1][i] = 0.3 * whole->upper[i];
    points[2][i] = (1 + 1e-7) * whole->upper[i];
    points[3][i] = -whole->upper[i];
  }
  sw_error error = {0};
  sw_locations *expected = sw_locate(whole, 4, (const double *)points, &error);
  sw_locations *found = sw_locate(part, 4, (const double *)points, &error);
  assert_ok(expected && found, &error);
  for (int p = 0; p < 4; p++) {
    assert_int_equal(found->points[p].total, expected->points[p].total);
    assert_int_equal(found->points[p].first_cell, expected->points[p].first_cell);
    assert_near(found->points[p].distance, expected->points[p].distance, 1e-14);
  }
  sw_locations_free(expected);
  sw_locations_free(found);
}

static void check_part(const sw_mesh *whole, const sw_mesh *part) {
  sw_error error = {0};
  int64_t *globals = sw_new(int64_t, part->cell_count, &error);
  int64_t *owners = sw_new(int64_t, whole->cell_count, &error);
  assert_ok(globals && owners, &error);
  for (sw_index cell = 0; cell < part->owned_count; cell++) {
    globals[cell] = part->cells[cell].global;
    owners[globals[cell]]++;
    assert_true(cell == 0 || globals[cell] > globals[cell - 1]);
    assert_true(hash_of_sides(part, cell) == hash_of_sides(whole, (sw_index)globals[cell]));
  }
  assert_ok(sw_halo_fill(part, globals, sizeof *globals, &error), &error);
  for (sw_index cell = 0; cell < part->cell_count; cell++) {
    double centres[2][3];
    assert_int_equal(globals[cell], part->cells[cell].global);
    sw_cell_centre(part, cell, centres[0]);
    sw_cell_centre(whole, (sw_index)globals[cell], centres[1]);
    assert_memory_equal(centres[0], centres[1], sizeof centres[0]);
  }
  sw_comm_reduce_integers(part->comm, SW_SUM, owners, whole->cell_count);
  for (sw_index cell = 0; cell < whole->cell_count; cell++)
    assert_int_equal(owners[cell], 1);
  assert_int_equal(part->label_count, whole->label_count);
  assert_string_equal(part->groups[part->group_count - 1].name,
                      whole->groups[whole->group_count - 1].name);
  assert_int_equal(hash_of_patches(part), hash_of_patches(whole));
  check_points(whole, part);
  free(globals);
  free(owners);
}

static void parts_make_up_the_whole_mesh(void **state) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    mesh_recipe recipe = random_mesh_recipe(seed, 1 + (int)(seed % 3), 10);
    for (int i = 0; i < 3 && seed % 2; i++)
      recipe.cells[i] *= 3;
    sw_mesh *whole = test_mesh(recipe);
    sw_mesh *part = distributed(recipe, *state);
    check_part(whole, part);
    sw_mesh_free(part);
    sw_mesh_free(whole);
  }
}

static uint8_t level_of(const sw_mesh *mesh, sw_index cell) {
  double x[3];
  sw_cell_centre(mesh, cell, x);
  return (uint8_t)((x[0] < 0.4) + (x[0] + x[1] < 0.4));
}

static void a_second_partition_balances_each_level(void **state) {
  sw_error error = {0};
  mesh_recipe recipe = {
      .shape = SW_TRIANGLE, .cells = {48, 48}, .periodic = {true}, .refinements = 1};
  sw_mesh *whole = test_mesh(recipe);
  sw_mesh *first = distributed(recipe, *state);
  uint8_t *levels = sw_new(uint8_t, first->owned_count, &error);
  uint8_t *carried = sw_new(uint8_t, whole->cell_count, &error);
  assert_ok(levels && carried, &error);
  for (sw_index cell = 0; cell < first->owned_count; cell++)
    levels[cell] = level_of(first, cell);
  sw_mesh *second = sw_mesh_repartition(first, (sw_cell_loads){.levels = levels}, &error);
  assert_ok(second && sw_mesh_carry(first, levels, second, carried, 1, &error), &error);
  check_part(whole, second);
  double own[3] = {0};
  double all[3];
  for (sw_index cell = 0; cell < second->cell_count; cell++) {
    assert_int_equal(carried[cell], level_of(second, cell));
    own[carried[cell]] += cell < second->owned_count;
  }
  memcpy(all, own, sizeof all);
  sw_comm_reduce(*state, SW_SUM, all, 3);
  for (int level = 0; level < 3; level++)
    assert_at_most(own[level], 1.1 * all[level] / sw_comm_size(*state));
  free(levels);
  free(carried);
  sw_mesh_free(second);
  sw_mesh_free(first);
  sw_mesh_free(whole);
}

static void all_ranks_learn_of_one_failure(void **state) {
  sw_error error = {0};
  assert_true(sw_comm_agree(*state, &error));
  if (sw_comm_rank(*state) == sw_comm_size(*state) - 1)
    sw_error_set(&error, SW_UNSTABLE, "on the last rank");
  assert_false(sw_comm_agree(*state, &error));
  assert_error(&error, SW_UNSTABLE, "on the last rank");
}

int main(void) {
  sw_error error = {0};
  sw_comm *comm = NULL;
  if (!sw_comm_start(&comm, &error))
    return EXIT_FAILURE;
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(parts_make_up_the_whole_mesh, comm),
      cmocka_unit_test_prestate(a_second_partition_balances_each_level, comm),
      cmocka_unit_test_prestate(all_ranks_learn_of_one_failure, comm),
  };
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  sw_comm_finish(comm);
  return failures;
}
