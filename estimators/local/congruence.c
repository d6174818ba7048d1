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

static void print_geometry(sw_fingerprint *print, const sw_cell_map *map) {
  sw_cell_map canonical;
  sw_canonical_map(map, &canonical);
  int dimension = sw_shapes[map->shape].dimension;
  int count = map->affine ? dimension : sw_basis_size(map->shape, map->order);
  sw_print_integer(print, map->shape + SW_SHAPE_COUNT * (uint64_t)(map->affine ? 0 : map->order));
  for (int k = 0; k < count; k++)
    for (int i = 0; i < dimension; i++)
      sw_print_number(print, map->affine ? canonical.jacobian[k][i] : canonical.coefficients[k][i]);
}

static bool print_materials(sw_fingerprint *print, const sw_probe *probe, const sw_side_map *map,
                            const sw_rule *rule, int count, sw_error *error) {
  const sw_space *space = probe->sampler.space;
  int size = space->mesh->dimension * space->components;
  for (int q = 0; q < count; q++) {
    sw_sample sample;
    if (!sw_probe_at(probe, map, rule->points[q], &sample, error))
      return false;
    const sw_material *material = &sample.material;
    const double terms[3] = {material->direct, material->transposed, material->trace};
    sw_print_integer(print, material->anisotropic);
    sw_print_number(print, material->rho);
    for (int k = 0; k < (material->anisotropic ? size * size : 3); k++)
      sw_print_number(print, material->anisotropic ? material->matrix[k] : terms[k]);
  }
  return true;
}

static void print_side_map(sw_fingerprint *print, const sw_side_map *map) {
  sw_print_integer(print, (uint64_t)map->side);
  for (int i = 0; i < 3; i++) {
    sw_print_number(print, map->origin[i]);
    sw_print_number(print, map->axes[0][i]);
    sw_print_number(print, map->axes[1][i]);
  }
}

static bool print_cell(sw_fingerprint *print, const sw_space *space, sw_index c,
                       const double *face_nu, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  const sw_space_cell *cell = &space->cells[c];
  if (!cell->affine && !cell->uniform) { /* unlikely to have a twin, and dear to sample */
    sw_print_integer(print, ~(uint64_t)mesh->cells[c].global);
    return true;
  }
  sw_probe probe;
  sw_probe_init(&probe, space, c);
  print_geometry(print, &probe.sampler.map);
  sw_print_integer(print, cell->degree + 256U * cell->points);
  const sw_rule *rule = sw_cell_rule(space, c);
  if (!print_materials(print, &probe, NULL, rule, cell->uniform ? 1 : rule->count, error))
    return false;
  for (int64_t k = mesh->first_cell_side[c]; k < mesh->first_cell_side[c + 1]; k++) {
    sw_index face = mesh->cell_sides[k] / 2;
    const sw_side_map *map = &mesh->side_maps[mesh->faces[face].sides[mesh->cell_sides[k] % 2].map];
    rule = sw_face_rule(space, face);
    print_side_map(print, map);
    sw_print_integer(print, 2 * (uint64_t)rule->count + sw_face_modal(space, face));
    if (face_nu)
      sw_print_number(print, rint(ldexp(log2(face_nu[face]), KEPT_BITS)));
    if (!cell->uniform && !print_materials(print, &probe, map, rule, rule->count, error))
      return false;
  }
  return true;
}

sw_fingerprint *sw_cell_fingerprints(const sw_space *space, const double *face_nu,
                                     sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_fingerprint *prints = sw_new(sw_fingerprint, mesh->cell_count + 1, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    if (!sw_failed(error))
      print_cell(&prints[cell], space, cell, face_nu, error);
  if (sw_comm_agree(mesh->comm, error) && sw_halo_fill(mesh, prints, sizeof *prints, error))
    return prints;
  free(prints);
  return NULL;
}

void sw_print_face(sw_fingerprint *print, const sw_space *space, const sw_penalty *penalty,
                   const sw_fingerprint *cells, sw_index face) {
  const sw_mesh *mesh = space->mesh;
  for (int k = 0; k < 2; k++) {
    sw_index cell = mesh->faces[face].sides[k].cell;
    if (cell == SW_NONE)
      break;
    sw_print_cell(print, cells, cell);
    sw_print_number(print, penalty->eta[cell]);
    print_side_map(print, &mesh->side_maps[mesh->faces[face].sides[k].map]);
  }
  double turn[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  if (sw_face_turn(space, face, turn))
    for (int k = 0; k < space->components * space->components; k++)
      sw_print_number(print, turn[k]);
}
