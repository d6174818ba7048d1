#include "estimators/local/congruence.h"

#include "estimators/local/rows.h"
#include "kernels/mesh/halo.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

enum { KEPT_BITS = 36 };

void sw_canonical_map(const sw_cell_map *map, sw_cell_map *canonical) {
  const sw_shape_info *shape = &sw_shapes[map->shape];
  sw_mapped_point centre;
  sw_cell_map_at(map, shape->centre, &centre);
  double steepest = 0;
  for (int r = 0; r < shape->dimension; r++)
    for (int i = 0; i < shape->dimension; i++)
      if (fabs(centre.inverse[r][i]) > steepest)
        steepest = fabs(centre.inverse[r][i]);
  int exponent;
  frexp(1.1 * steepest, &exponent); /* 1.1, because many sizes are powers of two */
  double quantum = ldexp(1, -exponent - KEPT_BITS);

  *canonical = *map;
  double(*rows)[3] = map->affine ? canonical->jacobian : canonical->coefficients;
  int count = map->affine ? shape->dimension : sw_basis_size(map->shape, map->order);
  for (int k = 0; k < count; k++)
    for (int i = 0; i < shape->dimension; i++)
      rows[k][i] = rint(rows[k][i] / quantum) * quantum;
}

static void hash_geometry(sw_hash *hash, const sw_cell_map *map) {
  sw_cell_map canonical;
  sw_canonical_map(map, &canonical);
  int dimension = sw_shapes[map->shape].dimension;
  int count = map->affine ? dimension : sw_basis_size(map->shape, map->order);
  sw_hash_integer(hash, map->shape + SW_SHAPE_COUNT * (uint64_t)(map->affine ? 0 : map->order));
  for (int k = 0; k < count; k++)
    for (int i = 0; i < dimension; i++)
      sw_hash_number(hash, map->affine ? canonical.jacobian[k][i] : canonical.coefficients[k][i]);
}

static bool hash_materials(sw_hash *hash, const sw_local_cell *local, const sw_side_map *map,
                           const sw_rule *rule, int count, sw_error *error) {
  const sw_space *space = local->sampler.space;
  int size = space->mesh->dimension * sw_cell_components(space, local->sampler.cell);
  for (int q = 0; q < count; q++) {
    sw_sample sample;
    if (!sw_local_cell_at(local, map, rule->points[q], &sample, error))
      return false;
    const sw_material *material = &sample.material;
    const double terms[3] = {material->direct, material->transposed, material->trace};
    sw_hash_integer(hash, material->anisotropic);
    sw_hash_number(hash, material->rho);
    for (int k = 0; k < (material->anisotropic ? size * size : 3); k++)
      sw_hash_number(hash, material->anisotropic ? material->matrix[k] : terms[k]);
  }
  return true;
}

static void hash_side_map(sw_hash *hash, const sw_side_map *map) {
  sw_hash_integer(hash, (uint64_t)map->side);
  for (int i = 0; i < 3; i++) {
    sw_hash_number(hash, map->origin[i]);
    sw_hash_number(hash, map->axes[0][i]);
    sw_hash_number(hash, map->axes[1][i]);
  }
}

static bool hash_cell(sw_hash *hash, const sw_space *space, sw_index c, const double *face_nu,
                      sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  const sw_space_cell *cell = &space->cells[c];
  if (!cell->affine && !cell->uniform) { /* unlikely to have a twin, and dear to sample */
    sw_hash_integer(hash, ~(uint64_t)mesh->cells[c].global);
    return true;
  }
  sw_local_cell local;
  sw_local_cell_init(&local, space, c);
  hash_geometry(hash, &local.sampler.map);
  sw_hash_integer(hash, cell->degree + 256U * (cell->points + 256U * cell->components));
  const sw_rule *rule = sw_cell_rule(space, c);
  if (!hash_materials(hash, &local, NULL, rule, cell->uniform ? 1 : rule->count, error))
    return false;
  for (int64_t k = mesh->first_cell_face[c]; k < mesh->first_cell_face[c + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    const sw_side_map *map =
        &mesh->side_maps[mesh->faces[face].sides[mesh->cell_faces[k].side].map];
    rule = sw_face_rule(space, face);
    hash_side_map(hash, map);
    sw_hash_integer(hash, 2 * (uint64_t)rule->count + sw_face_modal(space, face));
    if (face_nu)
      sw_hash_number(hash, rint(ldexp(log2(face_nu[face]), KEPT_BITS)));
    if (!cell->uniform && !hash_materials(hash, &local, map, rule, rule->count, error))
      return false;
  }
  return true;
}

sw_hash *sw_cell_hashes(const sw_space *space, const double *face_nu, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_hash *hashes = sw_new(sw_hash, mesh->cell_count + 1, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    if (!sw_failed(error))
      hash_cell(&hashes[cell], space, cell, face_nu, error);
  if (sw_comm_agree(mesh->comm, error) && sw_halo_fill(mesh, hashes, sizeof *hashes, error))
    return hashes;
  free(hashes);
  return NULL;
}

void sw_hash_face(sw_hash *hash, const sw_space *space, const sw_penalty *penalty,
                  const sw_hash *cells, sw_index face) {
  const sw_mesh *mesh = space->mesh;
  for (int k = 0; k < 2; k++) {
    sw_index cell = mesh->faces[face].sides[k].cell;
    if (cell == SW_NONE)
      break;
    sw_hash_cell(hash, cells, cell);
    sw_hash_number(hash, penalty->eta[cell]);
    hash_side_map(hash, &mesh->side_maps[mesh->faces[face].sides[k].map]);
  }
  double turn[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  if (sw_face_turn(space, face, turn))
    for (int k = 0; k < sw_face_components(space, face) * sw_face_components(space, face); k++)
      sw_hash_number(hash, turn[k]);
}
