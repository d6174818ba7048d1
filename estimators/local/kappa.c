#include "estimators/local/kappa.h"

#include "estimators/algebra/certify.h"
#include "estimators/local/congruence.h"
#include "estimators/local/hexahedron.h"
#include "estimators/local/stiffness.h"

#include <math.h>

enum { KAPPA_BITS = 23 };

/* Adds one face's part of A*: the form of Lemma 5.7 if `traction`, else that of Lemma 5.1, in
 * Geevers and van der Vegt (2017). */
static bool add_side(sw_workspace *work, const sw_local_cell *local, sw_cell_face at, bool traction,
                     const double *face_nu, sw_view matrix, sw_error *error) {
  const sw_space *space = local->sampler.space;
  const sw_mesh *mesh = space->mesh;
  sw_index face = at.face;
  int m = sw_cell_components(space, local->sampler.cell);
  const sw_side_map *map = &mesh->side_maps[sw_own_side(mesh, at).map];
  const sw_basis_table *table = sw_side_table(work->tables, face, at.side);
  int stride = sw_cell_is_plain(space, local->sampler.cell) ? table->gradient_count : 1;
  sw_index cell = local->sampler.cell;
  bool gathers = sw_cell_gathers(space, cell) && sw_cell_has_lines(space, cell);
  sw_rows rows;
  if (!sw_rows_start(&rows, work, 0, local, table, mesh->dimension * m, error))
    return false;
  for (int q = 0; q < table->gradient_count; q += stride) {
    sw_sample sample;
    sw_weights weights[SW_MAX_GRADIENT * SW_MAX_COMPONENTS];
    if (!sw_local_cell_at(local, map, sw_face_rule(space, face)->points[q], &sample, error))
      return false;
    double scale = sqrt(map->share * (face_nu ? sample.area / face_nu[face] : sample.volume));
    int count = traction ? sw_scaled_traction_weights(space, m, &sample, scale, weights)
                         : sw_energy_weights(space, m, &sample, scale, weights);
    for (int point = q; gathers && point < q + stride; point++)
      if (!sw_gather_rows(work, cell, map, sw_face_rule(space, face)->points[point], 1, count,
                          weights, error))
        return false;
    if (!gathers)
      sw_rows_append(&rows, work, q, q + stride, count, weights);
  }
  if (!gathers)
    sw_rows_add_square(&rows, work, 1, matrix);
  return true;
}

static double largest_diagonal(int size, sw_view matrix) {
  double largest = 0;
  for (int i = 0; i < size; i++)
    if (!(*sw_entry(matrix, i, i) <= largest))
      largest = *sw_entry(matrix, i, i);
  return largest;
}

static void transpose(int size, sw_view from, sw_view to) {
  for (int first = 0; first < size; first += SW_PAD)
    for (int i = 0; i < size; i++)
      for (int j = first; j < first + SW_PAD; j++)
        *sw_entry(to, j, i) = *sw_entry(from, i, j);
}

/* Replaces A, the workspace's block, by U⁻ᵀA*U⁻¹, where UᵀU = A + δI. With δ there is no need to
 * decide on A's kernel, which is delicate where C is singular and the cell is not affine. */
static bool reduce_pencil(sw_blocks *blocks, sw_view boundary) {
  int size = (int)boundary.stride;
  sw_view matrix = sw_block(blocks, 0, 0);
  double scale = largest_diagonal(size, matrix) + 1e-3 * largest_diagonal(size, boundary);
  if (scale == 0)
    return true;
  bool factored = false;
  for (int attempt = 0; attempt < 4 && !factored; attempt++)
    factored = sw_blocks_definite(blocks, ldexp(2e-14 * scale, 2 * attempt), 1);
  if (!factored)
    return false;
  sw_view factor = {blocks->factor.data, size};
  sw_mirror(size, boundary);
  blocks->algebra->solve(size, size, factor, boundary);
  transpose(size, boundary, matrix);
  blocks->algebra->solve(size, size, factor, matrix);
  return true;
}

bool sw_assemble_pencil(sw_workspace *work, sw_index cell, bool traction, const double *face_nu,
                        sw_error *error) {
  const sw_space *space = work->tables->space;
  const sw_mesh *mesh = space->mesh;
  sw_cell_map canonical;
  sw_local_cell local;
  sw_local_cell_init(&local, space, cell);
  sw_canonical_map(&local.sampler.map, &canonical);
  local.canonical = &canonical;

  sw_blocks *blocks = &work->blocks;
  if (!sw_blocks_single(blocks, sw_cell_unknowns(space, cell), error) ||
      !sw_buffer_fit(&work->pencil, blocks->entry_count, error) ||
      !sw_add_stiffness(work, &local, sw_block(blocks, 0, 0), error))
    return false;
  sw_view boundary = {work->pencil.data, blocks->length};
  sw_zero_upper((int)blocks->length, boundary);
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
    if (!add_side(work, &local, mesh->cell_faces[k], traction, face_nu, boundary, error))
      return false;
  return sw_add_gathered(work, &local, boundary, error);
}

bool sw_pencil_below(sw_workspace *work, double kappa) {
  sw_blocks *blocks = &work->blocks;
  int size = (int)blocks->length;
  sw_view matrix = sw_block(blocks, 0, 0), difference = {blocks->factor.data, size};
  double shift = kappa * 1e-13 * largest_diagonal(size, matrix);
  for (int i = 0; i < size; i++) {
    int first = i / SW_PAD * SW_PAD;
    blocks->algebra->combine(size - first, sw_entry(difference, i, first), kappa,
                             sw_entry(matrix, i, first), -1,
                             &work->pencil.data[(int64_t)i * size + first]);
    *sw_entry(difference, i, i) += shift;
  }
  return blocks->algebra->cholesky(size, difference);
}

bool sw_solve_pencil(sw_workspace *work, sw_index cell, double *kappa, sw_error *error) {
  if (reduce_pencil(&work->blocks, (sw_view){work->pencil.data, work->blocks.length}))
    return sw_certify_largest(&work->blocks, KAPPA_BITS, kappa, error);
  const sw_mesh *mesh = work->tables->space->mesh;
  double centre[3];
  sw_cell_centre(mesh, cell, centre);
  return sw_fail(error, SW_BAD_INPUT,
                 "the stiffness of the cell at %s is not finite: check its size and material",
                 sw_point_text(centre, mesh->dimension).text);
}

bool sw_cell_kappa(sw_workspace *work, sw_index cell, bool traction, const double *face_nu,
                   double *kappa, sw_error *error) {
  return sw_assemble_pencil(work, cell, traction, face_nu, error) &&
         sw_solve_pencil(work, cell, kappa, error);
}
