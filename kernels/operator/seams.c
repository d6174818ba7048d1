/* Groups the faces that are seams into batches, and lists where their results go. */
#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* Faces with the same key can share a batch. */
typedef struct {
  int32_t kinds[2];
  int32_t rotation, tier, has_ghosts;
} seam_key;

typedef struct {
  sw_intern keys;
  int32_t *next_places; /* [keys.count]: the free lane in the key's newest seam */
  int64_t key_capacity, seam_capacity, plan_capacity, batch_capacity, cell_capacity;
} seamer;

static bool add_seam(sw_operator *op, seamer *s, const seam_key *key, sw_index face,
                     sw_error *error) {
  const sw_side *sides = op->space->mesh->faces[face].sides;
  sw_layout *layout = &op->layout;
  int64_t total = op->total_batch_count + 2;
  if (!sw_reserve(&op->seams, &s->seam_capacity, op->seam_count + 1, sizeof(sw_seam), error) ||
      !sw_reserve(&op->plans, &s->plan_capacity, total, sizeof(sw_batch_plan), error) ||
      !sw_reserve(&layout->batches, &s->batch_capacity, total, sizeof(sw_batch), error) ||
      !sw_reserve(&layout->cells, &s->cell_capacity, total * layout->lanes, sizeof(sw_index),
                  error))
    return false;
  op->seams[op->seam_count++] = (sw_seam){face, (uint8_t)key->tier, key->has_ghosts};
  for (int side = 0; side < 2; side++) {
    int32_t batch = op->total_batch_count++;
    int unknowns = sw_cell_unknowns(op->space, sides[side].cell);
    op->plans[batch] = (sw_batch_plan){.kernel = key->kinds[side]};
    layout->batches[batch] = (sw_batch){.offset = op->seam_length, .unknowns = unknowns};
    op->seam_length += unknowns * layout->lanes;
    for (int lane = 0; lane < layout->lanes; lane++)
      layout->cells[batch * layout->lanes + lane] = SW_NONE;
  }
  return true;
}

/* Returns the place of the face's side 0, or SW_NONE on failure. */
static int32_t place_face(sw_operator *op, seamer *s, const uint8_t *tiers, sw_index face,
                          sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  const sw_side *sides = mesh->faces[face].sides;
  int lanes = op->layout.lanes;
  seam_key key = {.rotation = mesh->faces[face].rotation,
                  .has_ghosts = sw_face_has_ghost(mesh, face)};
  for (int side = 0; side < 2; side++) {
    sw_kind kind = sw_seam_kind(&op->sorting, face, side);
    key.kinds[side] = sw_intern_add(&op->kinds, &kind, error);
    if (key.tier < tiers[sides[side].cell])
      key.tier = tiers[sides[side].cell];
  }
  int32_t known = s->keys.count;
  int32_t number = sw_intern_add(&s->keys, &key, error);
  if (sw_failed(error) ||
      !sw_reserve(&s->next_places, &s->key_capacity, s->keys.count, sizeof(int32_t), error))
    return SW_NONE;
  if (number == known || s->next_places[number] % lanes == 0) {
    s->next_places[number] = op->total_batch_count * lanes;
    if (!add_seam(op, s, &key, face, error))
      return SW_NONE;
  }
  int32_t place = s->next_places[number]++;
  for (int side = 0; side < 2; side++) {
    op->layout.cells[place + side * lanes] = sides[side].cell;
    op->layout.batches[place / lanes + side].cell_count++;
  }
  return place;
}

static bool list_additions(sw_operator *op, const int32_t *seam_places, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  const sw_layout *layout = &op->layout;
  int lanes = layout->lanes;
  op->first_addition = sw_new(int64_t, layout->batch_count + 1, error);
  op->additions = sw_new(sw_addition, 2 * (int64_t)op->seam_count * lanes, error);
  if (sw_failed(error))
    return false;
  int64_t count = 0;
  for (int32_t batch = 0; op->seam_count && batch < layout->batch_count; batch++) {
    for (int lane = 0; lane < layout->batches[batch].cell_count; lane++) {
      sw_index cell = layout->cells[batch * lanes + lane];
      for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
        int32_t place = seam_places[mesh->cell_faces[k].face];
        if (place == SW_NONE)
          continue;
        const sw_batch *half = &layout->batches[place / lanes + mesh->cell_faces[k].side];
        op->additions[count++] = (sw_addition){half->offset + place % lanes, lane};
      }
    }
    op->first_addition[batch + 1] = count;
  }
  return true;
}

bool sw_form_seams(sw_operator *op, const uint8_t *tiers, int32_t *seam_places, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  seamer s = {.keys = {.key_size = sizeof(seam_key)}};
  for (sw_index face = 0; face < mesh->face_count && !sw_failed(error); face++) {
    bool needed = sw_face_has_owned(mesh, face) && sw_face_is_seam(&op->sorting, face);
    seam_places[face] = needed ? place_face(op, &s, tiers, face, error) : SW_NONE;
  }
  sw_intern_clear(&s.keys);
  free(s.next_places);
  return !sw_failed(error) && list_additions(op, seam_places, error);
}
