#include "kernels/space/flux.h"

#include "kernels/physics/root.h"

#include <math.h>

enum { SQUARE = SW_MAX_COMPONENTS * SW_MAX_COMPONENTS };

static bool near(double a, double b) {
  return fabs(a - b) <= 1e-3 * fmax(fabs(a), fabs(b));
}

/* It looks at the materials alone, so that congruent faces cannot be judged differently. */
static bool continuous(const sw_space *space, sw_index face, const sw_material *a,
                       const sw_material *b) {
  if (!a->anisotropic && !b->anisotropic)
    return near(a->direct, b->direct) && near(a->transposed, b->transposed) &&
           near(a->trace, b->trace);
  if (a->anisotropic != b->anisotropic || space->mesh->faces[face].rotation != SW_NONE)
    return false;
  int size = space->mesh->dimension * sw_face_components(space, face);
  for (int i = 0; i < size * size; i++)
    if (!near(a->matrix[i], b->matrix[i]))
      return false;
  return true;
}

/* Adds a little of the trace to the diagonal, and returns the trace. Two such matrices have a sum
 * with an inverse, and share the directions in which both are singular by their sizes. */
static double make_definite(int m, double *matrix) {
  double trace = 0;
  for (int a = 0; a < m; a++)
    trace += matrix[a * m + a];
  for (int a = 0; m > 1 && a < m; a++)
    matrix[a * m + a] += 1e-10 * trace;
  return trace;
}

/* Replaces `right` by 2(own + right)⁻¹ right. The sum is definite, so it needs no pivoting. */
static void solve_share(int m, const double *own, double *right) {
  double sum[SQUARE] = {0};
  for (int i = 0; i < m * m; i++)
    sum[i] = (own[i] + right[i]) / 2;
  for (int k = 0; k < m; k++)
    for (int i = k + 1; i < m; i++) {
      double factor = sum[i * m + k] / sum[k * m + k];
      for (int j = 0; j < m; j++) {
        sum[i * m + j] -= factor * sum[k * m + j];
        right[i * m + j] -= factor * right[k * m + j];
      }
    }
  for (int k = m - 1; k >= 0; k--)
    for (int j = 0; j < m; j++) {
      for (int i = k + 1; i < m; i++)
        right[k * m + j] -= sum[k * m + i] * right[i * m + j];
      right[k * m + j] /= sum[k * m + k];
    }
}

bool sw_has_weighted_face(const sw_space *space, sw_flux flux, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  sw_error ignored = {0};
  bool weighted = false;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1] && !weighted;
       k++)
    sw_face_weighted(space, flux, mesh->cell_faces[k].face, &weighted, &ignored);
  return weighted;
}

void sw_flux_turn(const sw_space *space, sw_index face, int side, const double *matrix,
                  double *turned) {
  int m = sw_face_components(space, face);
  double turn[SQUARE];
  bool turns = sw_face_turn(space, face, turn);
  int row = side ? 1 : m;
  int column = side ? m : 1;
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++) {
      double sum = turns ? 0 : matrix[a * m + b];
      for (int j = 0; turns && j < m * m; j++)
        sum += turn[a * row + j / m * column] * matrix[j] * turn[b * row + j % m * column];
      turned[a * m + b] = sum;
    }
}

void sw_flux_at(const sw_space *space, sw_flux flux, sw_index face, const sw_sample samples[2],
                sw_flux_weights *at) {
  const sw_face *f = &space->mesh->faces[face];
  int m = at->components = sw_face_components(space, face);
  at->mean = flux == SW_MEAN_FLUX || f->sides[1].cell == SW_NONE ||
             continuous(space, face, &samples[0].material, &samples[1].material);
  double normal_matrices[2][SQUARE] = {{0}};
  double trace = 0;
  for (int k = 0; !at->mean && k < 2; k++) {
    /* With one normal for both sides, singular matrices keep their common kernel. */
    const double *normal = samples[f->rotation == SW_NONE ? 0 : k].normal;
    sw_material_normal_matrix(&samples[k].material, space->mesh->dimension, m, normal,
                              normal_matrices[k]);
    trace += make_definite(m, normal_matrices[k]);
  }
  at->mean = !(trace > 0);
  for (int k = 0; k < 2; k++) {
    for (int a = 0; at->mean && a < m; a++)
      for (int b = 0; b < m; b++)
        at->weights[k][a * m + b] = a == b;
    if (at->mean)
      continue;
    sw_flux_turn(space, face, k, normal_matrices[1 - k], at->weights[k]);
    solve_share(m, normal_matrices[k], at->weights[k]);
  }
}

bool sw_face_weighted(const sw_space *space, sw_flux flux, sw_index face, bool *weighted,
                      sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  const sw_side *sides = mesh->faces[face].sides;
  *weighted = false;
  if (flux == SW_MEAN_FLUX || !sw_face_joins(space, face))
    return true;
  int32_t label = mesh->cells[sides[0].cell].label;
  if (label == mesh->cells[sides[1].cell].label && mesh->faces[face].rotation == SW_NONE &&
      !space->medium.varies(space->medium.context, label))
    return true;
  sw_sampler samplers[2];
  for (int k = 0; k < 2; k++)
    sw_sampler_init(&samplers[k], space, sides[k].cell);
  const sw_rule *rule = sw_face_rule(space, face);
  bool uniform = space->cells[sides[0].cell].uniform && space->cells[sides[1].cell].uniform;
  for (int q = 0; q < (uniform ? 1 : rule->count) && !*weighted; q++) {
    sw_sample samples[2];
    for (int k = 0; k < 2; k++) {
      const sw_side_map *map = &mesh->side_maps[sides[k].map];
      double reference[3];
      sw_side_map_at(map, rule->points[q], reference);
      if (!sw_sample_side(&samplers[k], map->side, reference, &samples[k], error))
        return false;
    }
    *weighted = !continuous(space, face, &samples[0].material, &samples[1].material);
  }
  return true;
}

/* As a square of roots, which rounding cannot make indefinite however the sides differ in size. */
void sw_flux_normal_matrix(const sw_space *space, const sw_flux_weights *at, int side,
                           const sw_sample *sample, double *matrix) {
  int m = at->components;
  sw_material_normal_matrix(&sample->material, space->mesh->dimension, m, sample->normal, matrix);
  if (at->mean)
    return;
  sw_root root;
  sw_root_init(&root, m, matrix, 1e-14);
  for (int i = 0; i < m * m; i++)
    matrix[i] = 0;
  for (int r = 0; r < root.rank; r++) {
    double row[SW_MAX_COMPONENTS] = {0};
    for (int i = 0; i < m * m; i++)
      row[i % m] += root.rows[r][i / m] * at->weights[side][i];
    for (int i = 0; i < m * m; i++)
      matrix[i] += row[i / m] * row[i % m];
  }
}
