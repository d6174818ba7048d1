#include "estimators/local/mirrors.h"

#include <math.h>
#include <stdlib.h>

/* Fills in the edges' lengths, rounded as in sw_canonical_map, and a hash of all else that is the
 * cell's own. False if it is no such box. */
static bool describe(const sw_space *space, const sw_penalty *penalty, sw_index cell,
                     double lengths[3], sw_hash *hash) {
  const sw_space_cell *own = &space->cells[cell];
  if (!sw_shapes[space->mesh->cells[cell].shape].tensor || !sw_cell_is_plain(space, cell) ||
      own->anisotropic)
    return false;
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  sw_cell_map canonical;
  sw_canonical_map(&sampler.map, &canonical);
  for (int r = 0; r < space->mesh->dimension; r++) {
    int entries = 0;
    for (int i = 0; i < space->mesh->dimension; i++)
      if (canonical.jacobian[i][r] != 0) {
        lengths[r] = fabs(canonical.jacobian[i][r]);
        entries++;
      }
    if (entries != 1)
      return false;
  }
  sw_sample sample;
  if (!sw_sample_cell(&sampler, sw_shapes[sampler.map.shape].centre, &sample, &(sw_error){0}))
    return false;
  const sw_material *material = &sample.material;
  const double numbers[] = {own->degree,    own->components,  penalty->eta[cell],
                            material->rho,  material->direct, material->transposed,
                            material->trace};
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
    sw_hash_number(hash, numbers[k]);
  return true;
}

/* What lies across a side: nothing, a wall, or a box that fits it. */
static bool hash_across(sw_hash *hash, const sw_space *space, const sw_penalty *penalty,
                        sw_cell_face at) {
  const sw_mesh *mesh = space->mesh;
  const sw_face *face = &mesh->faces[at.face];
  sw_side other = face->sides[1 - at.side];
  if (mesh->side_maps[face->sides[at.side].map].share != 1)
    return false;
  sw_hash_integer(hash, sw_face_penalised(space, at.face));
  if (!sw_face_joins(space, at.face))
    return true;
  double lengths[3] = {0};
  if (mesh->side_maps[other.map].share != 1 || face->rotation != SW_NONE ||
      !describe(space, penalty, other.cell, lengths, hash))
    return false;
  sw_hash_number(hash, lengths[mesh->side_maps[other.map].side / 2]);
  return true;
}

static int compare_hashes(const void *a, const void *b) {
  return memcmp(a, b, sizeof(sw_hash));
}

/* Adds them in an order that does not depend on the given one. */
static void hash_set(sw_hash *hash, sw_hash *members, int count) {
  qsort(members, (size_t)count, sizeof *members, compare_hashes);
  for (int k = 0; k < count; k++)
    sw_hash_cell(hash, members, k);
}

bool sw_hash_box(sw_hash *hash, const sw_space *space, const sw_penalty *penalty, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  sw_hash whole = {{0}}, sides[SW_MAX_SIDES] = {{{0}}}, axes[3] = {{{0}}};
  double lengths[3] = {0};
  if (penalty->face_nu || !describe(space, penalty, cell, lengths, &whole))
    return false;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_cell_face at = mesh->cell_faces[k];
    if (!hash_across(&sides[mesh->side_maps[sw_own_side(mesh, at).map].side], space, penalty, at))
      return false;
  }
  for (int axis = 0; axis < mesh->dimension; axis++) {
    sw_hash_number(&axes[axis], lengths[axis]);
    hash_set(&axes[axis], &sides[2 * axis], 2);
  }
  hash_set(&whole, axes, mesh->dimension);
  sw_hash_cell(hash, &whole, 0);
  return true;
}
