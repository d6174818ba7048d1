#include "tests/support/estimates.h"

#include "estimators/spectrum.h"
#include "kernels/dense/forms.h"
#include "kernels/mesh/patches.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"
#include "tests/support/meshes.h"

#include <lapacke.h>
#include <stdlib.h>

sw_penalties *test_penalties(const sw_space *space, sw_penalty_method method, double factor) {
  sw_error error = {0};
  sw_penalties *penalties = sw_penalties_create(
      space, &(sw_penalty_options){.method = method, .factor = factor}, NULL, &error);
  assert_ok(penalties, &error);
  return penalties;
}

sw_bound *test_bound(const sw_space *space, const sw_penalty *penalty, double allowance) {
  sw_error error = {0};
  sw_bound *bound = sw_bound_within(space, penalty, allowance, NULL, &error);
  assert_ok(bound, &error);
  return bound;
}

/* One patch's matrices as the paper writes them, from the dense forms. */
typedef struct {
  int size;
  int *starts; /* of the members' unknowns */
  double *stiffness, *masses, *form;
} plain_patch;

static void add_form(plain_patch *patch, const int32_t members[2], double weight) {
  int first = patch->starts[members[0] + 1] - patch->starts[members[0]];
  int n = first;
  if (members[1] != SW_NONE)
    n += patch->starts[members[1] + 1] - patch->starts[members[1]];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      int row = i < first ? patch->starts[members[0]] + i : patch->starts[members[1]] + i - first;
      int column =
          j < first ? patch->starts[members[0]] + j : patch->starts[members[1]] + j - first;
      patch->stiffness[row * patch->size + column] +=
          weight * patch->form[i * n + j] / sqrt(patch->masses[row] * patch->masses[column]);
    }
}

static double patch_eigenvalue(const sw_space *space, const sw_penalty *penalty,
                               const sw_patches *patches, sw_index number) {
  sw_error error = {0};
  const sw_mesh *mesh = space->mesh;
  const sw_index *members = &patches->members[patches->first_member[number]];
  int count = (int)(patches->first_member[number + 1] - patches->first_member[number]);
  plain_patch patch = {.starts = sw_new(int, count + 1, &error)};
  assert_ok(patch.starts, &error);
  for (int k = 0; k < count; k++)
    patch.starts[k + 1] = patch.starts[k] + sw_cell_unknowns(space, members[k]);
  int n = patch.size = patch.starts[count];
  patch.stiffness = sw_new(double, n + 5 * n * n, &error);
  assert_ok(patch.stiffness, &error);
  patch.masses = patch.stiffness + n * n;
  patch.form = patch.masses + n;
  for (int32_t k = 0; k < count; k++) {
    double weight = 1.0 / patches->corner_counts[members[k]];
    for (int i = patch.starts[k]; i < patch.starts[k + 1]; i++)
      patch.masses[i] = weight;
    assert_ok(sw_dense_cell(space, members[k], patch.form, &error), &error);
    add_form(&patch, (int32_t[2]){k, SW_NONE}, weight);
  }
  for (int64_t k = patches->first_face[number]; k < patches->first_face[number + 1]; k++) {
    sw_index face = patches->faces[k].face;
    int shape = mesh->side_maps[mesh->faces[face].sides[0].map].face_shape;
    assert_ok(sw_dense_face(space, penalty, face, patch.form, &error), &error);
    add_form(&patch, patches->faces[k].members, 1.0 / sw_shapes[shape].vertex_count);
  }
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, patch.stiffness, n, patch.form), 0);
  double largest = patch.form[n - 1];
  free(patch.starts);
  free(patch.stiffness);
  return largest;
}

static double paper_bound(const sw_space *space, const sw_penalty *penalty) {
  sw_error error = {0};
  sw_patches *patches = sw_patches_create(space->mesh, &error);
  assert_ok(patches, &error);
  double largest = 0;
  for (sw_index patch = 0; patch < patches->count; patch++)
    largest = fmax(largest, patch_eigenvalue(space, penalty, patches, patch));
  sw_patches_free(patches);
  return largest;
}

static void check_lanczos(const sw_space *space, const sw_penalty *penalty, double bound,
                          double largest) {
  sw_error error = {0};
  sw_operator *op = sw_operator_create(space, penalty, &(sw_operator_options){0}, &error);
  double exact = 0;
  double sharp = 0;
  assert_ok(op && sw_spectrum_largest(op, bound, NULL, &exact, &error) &&
                sw_spectrum_sharp(op, bound, NULL, &sharp, &error),
            &error);
  assert_near(exact / largest, 1, 2e-6);
  assert_at_most(largest, sharp);
  assert_at_most(0.99 * sw_leapfrog_limit(largest), sw_leapfrog_limit(sharp));
  sw_operator_free(op);
}

void check_estimates(const sw_space *space, sw_penalty_method method, sw_flux flux) {
  sw_penalties *penalties = test_penalties(space, method, 1);
  penalties->penalty.flux = flux;
  const sw_penalty *penalty = &penalties->penalty;
  double smallest;
  double largest;
  test_dense_spectrum(space, penalty, &smallest, &largest);
  if (method != SW_PENALTY_CLASSIC)
    assert_at_most(1, penalties->margin);
  if (penalties->margin >= 1)
    assert_at_most(-smallest, 1e-13 * largest);

  sw_bound *bound = test_bound(space, penalty, -1);
  sw_bound *cellwise = test_bound(space, penalty, 0);
  assert_true(bound->patchwise);
  assert_false(cellwise->patchwise);
  assert_at_most(largest, bound->eigenvalue);
  assert_at_most(largest, cellwise->eigenvalue);
  assert_true(bound->best == fmin(bound->eigenvalue, cellwise->eigenvalue));
  assert_near(bound->eigenvalue / paper_bound(space, penalty), 1 + 6e-7, 6e-7);
  if (penalties->margin >= 1)
    check_lanczos(space, penalty, bound->eigenvalue, largest);
  sw_bound_free(bound);
  sw_bound_free(cellwise);
  sw_penalties_free(penalties);
}

bool check_random_estimates(uint64_t seed, int64_t most_unknowns) {
  sw_random random = {sw_mix(seed)};
  int dimension = seed % 7 == 0 ? 1 : 2 + (sw_random_uniform(&random) < 0.7);
  test_problem_options options = {.kind = (test_kind)(seed % TEST_KIND_COUNT), .seed = seed};
  if (dimension == 1 && options.kind == TEST_MAXWELL) /* there is no curl */
    dimension = 2;
  options.degree = 1 + (int)(sw_random_uniform(&random) * (dimension == 3 ? 2 : 4));
  options.mixed_degrees = sw_random_uniform(&random) < 0.3;
  options.contrast = sw_random_uniform(&random) < 0.5 ? 1e6 : 3;
  options.varying = sw_random_uniform(&random) < 0.5;
  options.mixed_conditions = sw_random_uniform(&random) < 0.7;
  options.solid_regions = seed / TEST_KIND_COUNT % 2;
  options.acoustic_regions = seed % 5 == 0;
  double aspect_ratio = sw_random_uniform(&random) < 0.5 ? 1000 : 2;
  test_problem *problem =
      test_problem_create(test_mesh(random_mesh_recipe(seed, dimension, aspect_ratio)), options);
  /* One periodic cell can make B vanish, which leaves no scale for the tolerances. */
  bool small = problem->space->global_unknowns <= most_unknowns && problem->mesh->cell_count > 1;
  double draw = sw_random_uniform(&random);
  sw_penalty_method other = draw < 0.15 ? SW_PENALTY_CLASSIC : SW_PENALTY_GRADIENT;
  for (sw_flux flux = SW_MEAN_FLUX; small && flux <= SW_WEIGHTED_FLUX; flux++)
    check_estimates(problem->space, draw < 0.3 ? other : SW_PENALTY_TRACTION, flux);
  test_problem_free(problem);
  return small;
}
