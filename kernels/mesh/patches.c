#include "kernels/mesh/patches.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/halo.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* The corners of all cells, numbered cell by cell in global order, vertices before hanging ones. */
typedef struct {
  const sw_mesh *mesh;
  sw_index *order;        /* [cell_count]: the cells by ascending global number */
  int32_t *first;         /* [cell_count]: the number of each cell's vertex 0 */
  int32_t *first_hanging; /* [cell_count], in hanging */
  sw_intern hanging;      /* of hanging_key */
  int32_t count;
  int32_t
      *patches; /* [count]: at first a lower corner of the same patch, then the patch or SW_NONE */
  int32_t *places; /* [count]: among its patch's members */
} corners;

typedef struct {
  double reference[3];
  int64_t cell;
} hanging_key;

/* The vertex at a corner of a face's side, or SW_NONE and the corner's key. */
static int vertex_at(const sw_mesh *mesh, sw_side side, int corner, hanging_key *key) {
  const sw_side_map *map = &mesh->side_maps[side.map];
  const sw_shape_info *info = &sw_shapes[mesh->cells[side.cell].shape];
  const double *x = key->reference;
  key->cell = side.cell;
  sw_side_map_corner(map, corner, key->reference);
  for (int v = 0; v < info->vertex_count; v++)
    if (x[0] == info->vertices[v][0] && x[1] == info->vertices[v][1] &&
        x[2] == info->vertices[v][2])
      return v;
  return SW_NONE;
}

static int32_t corner_at(const corners *c, sw_side side, int corner) {
  hanging_key key;
  int place = vertex_at(c->mesh, side, corner, &key);
  if (place == SW_NONE)
    place = sw_shapes[c->mesh->cells[side.cell].shape].vertex_count +
            sw_intern_find(&c->hanging, &key) - c->first_hanging[side.cell];
  return c->first[side.cell] + place;
}

static int corner_count(const sw_mesh *mesh, sw_side side) {
  return sw_shapes[mesh->side_maps[side.map].face_shape].vertex_count;
}

static int compare_globals(const void *a, const void *b, void *cells) {
  int64_t first = ((const sw_cell *)cells)[*(const sw_index *)a].global;
  int64_t second = ((const sw_cell *)cells)[*(const sw_index *)b].global;
  return (first > second) - (first < second);
}

static bool number_corners(corners *c, int32_t *counts, sw_error *error) {
  const sw_mesh *mesh = c->mesh;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    c->order[cell] = cell;
  if (mesh->cell_count > mesh->owned_count)
    qsort_r(c->order, (size_t)mesh->cell_count, sizeof *c->order, compare_globals, mesh->cells);
  for (sw_index n = 0; n < mesh->cell_count; n++) {
    sw_index cell = c->order[n];
    c->first[cell] = c->count;
    c->first_hanging[cell] = c->hanging.count;
    for (int64_t i = mesh->first_cell_face[cell]; i < mesh->first_cell_face[cell + 1]; i++) {
      sw_side side = sw_own_side(mesh, mesh->cell_faces[i]);
      hanging_key key;
      for (int k = 0; mesh->side_maps[side.map].share < 1 && k < corner_count(mesh, side); k++)
        if (vertex_at(mesh, side, k, &key) == SW_NONE &&
            sw_intern_add(&c->hanging, &key, error) < 0)
          return false;
    }
    counts[cell] =
        sw_shapes[mesh->cells[cell].shape].vertex_count + c->hanging.count - c->first_hanging[cell];
    c->count += counts[cell];
  }
  return true;
}

static int32_t lowest_of_patch(int32_t *lower, int32_t corner) {
  while (lower[corner] != corner)
    corner = lower[corner] = lower[lower[corner]];
  return corner;
}

static void join_corners(corners *c) {
  const sw_mesh *mesh = c->mesh;
  for (int32_t corner = 0; corner < c->count; corner++)
    c->patches[corner] = corner;
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    for (int k = 0; sw_face_side_count(face) == 2 && k < corner_count(mesh, face->sides[0]); k++) {
      int32_t a = lowest_of_patch(c->patches, corner_at(c, face->sides[0], k));
      int32_t b = lowest_of_patch(c->patches, corner_at(c, face->sides[1], k));
      c->patches[a > b ? a : b] = a > b ? b : a;
    }
}

/* Numbers the patches that start at an owned cell. Only those are sure to be whole here. */
static void number_patches(corners *c, sw_patches *patches) {
  for (sw_index n = 0, corner = 0; n < c->mesh->cell_count; n++)
    for (int32_t end = corner + patches->corner_counts[c->order[n]]; corner < end; corner++)
      if (c->patches[corner] != corner)
        c->patches[corner] = c->patches[c->patches[corner]];
      else
        c->patches[corner] = c->order[n] < c->mesh->owned_count ? patches->count++ : SW_NONE;
}

static bool list_members(corners *c, sw_patches *patches, sw_error *error) {
  int64_t *first = patches->first_member = sw_new(int64_t, patches->count + 1, error);
  if (!first)
    return false;
  for (int32_t corner = 0; corner < c->count; corner++)
    if (c->patches[corner] != SW_NONE)
      c->places[corner] = (int32_t)first[c->patches[corner] + 1]++;
  for (sw_index p = 0; p < patches->count; p++)
    first[p + 1] += first[p];
  patches->members = sw_new(sw_index, first[patches->count], error);
  for (sw_index cell = 0; patches->members && cell < c->mesh->cell_count; cell++)
    for (int32_t corner = c->first[cell]; corner < c->first[cell] + patches->corner_counts[cell];
         corner++)
      if (c->patches[corner] != SW_NONE)
        patches->members[first[c->patches[corner]] + c->places[corner]] = cell;
  return patches->members;
}

/* Counts a face in its patches, or stores it there once there is room. */
static void deal_face(const corners *c, sw_patches *patches, sw_index f) {
  const sw_face *face = &c->mesh->faces[f];
  for (int k = 0; k < corner_count(c->mesh, face->sides[0]); k++) {
    int32_t corner = corner_at(c, face->sides[0], k);
    sw_index patch = c->patches[corner];
    if (patch == SW_NONE)
      continue;
    if (!patches->faces) {
      patches->first_face[patch + 2]++;
      continue;
    }
    int32_t other =
        sw_face_side_count(face) == 2 ? c->places[corner_at(c, face->sides[1], k)] : SW_NONE;
    patches->faces[patches->first_face[patch + 1]++] =
        (sw_patch_face){f, {c->places[corner], other}};
    if (patches->first_corners[patch] == UINT8_MAX)
      patches->first_corners[patch] = (uint8_t)k;
  }
}

static void deal_faces(const corners *c, sw_patches *patches) {
  const sw_mesh *mesh = c->mesh;
  for (const sw_index *cell = c->order; cell < c->order + mesh->cell_count; cell++)
    for (int64_t i = mesh->first_cell_face[*cell]; i < mesh->first_cell_face[*cell + 1]; i++)
      if (mesh->cell_faces[i].side == 0)
        deal_face(c, patches, mesh->cell_faces[i].face);
}

static bool list_faces(const corners *c, sw_patches *patches, sw_error *error) {
  patches->first_face = sw_new(int64_t, patches->count + 2, error);
  patches->first_corners = sw_new(uint8_t, patches->count, error);
  if (!patches->first_face || !patches->first_corners)
    return false;
  memset(patches->first_corners, UINT8_MAX, (size_t)patches->count);
  deal_faces(c, patches);
  for (sw_index p = 0; p < patches->count; p++)
    patches->first_face[p + 2] += patches->first_face[p + 1];
  patches->faces = sw_new(sw_patch_face, patches->first_face[patches->count + 1], error);
  if (patches->faces)
    deal_faces(c, patches);
  return patches->faces;
}

static sw_patches *find_patches(const sw_mesh *mesh, bool with_faces, sw_error *error) {
  sw_patches *patches = sw_new(sw_patches, 1, error);
  if (!patches)
    return NULL;
  patches->corner_counts = sw_new(int32_t, mesh->cell_count, error);
  corners c = {.mesh = mesh,
               .order = sw_new(sw_index, mesh->cell_count, error),
               .first = sw_new(int32_t, mesh->cell_count, error),
               .first_hanging = sw_new(int32_t, mesh->cell_count, error),
               .hanging = {.key_size = sizeof(hanging_key)}};
  if (patches->corner_counts && c.order && c.first && c.first_hanging &&
      number_corners(&c, patches->corner_counts, error)) {
    c.patches = sw_new(int32_t, c.count, error);
    c.places = sw_new(int32_t, c.count, error);
  }
  bool ok = c.patches && c.places;
  if (ok) {
    join_corners(&c);
    number_patches(&c, patches);
    ok = list_members(&c, patches, error) && (!with_faces || list_faces(&c, patches, error));
  }
  free(c.order);
  free(c.first);
  free(c.first_hanging);
  free(c.patches);
  free(c.places);
  sw_intern_clear(&c.hanging);
  if (ok)
    return patches;
  sw_patches_free(patches);
  return NULL;
}

sw_patches *sw_patches_create(const sw_mesh *mesh, sw_error *error) {
  sw_patches *patches = find_patches(mesh, true, error);
  if (sw_comm_agree(mesh->comm, error) && patches &&
      sw_halo_fill(mesh, patches->corner_counts, sizeof *patches->corner_counts, error))
    return patches;
  sw_patches_free(patches);
  return NULL;
}

sw_patches *sw_patch_members(const sw_mesh *whole, sw_error *error) {
  return find_patches(whole, false, error);
}

void sw_patches_free(sw_patches *patches) {
  if (!patches)
    return;
  free(patches->first_member);
  free(patches->members);
  free(patches->first_face);
  free(patches->faces);
  free(patches->first_corners);
  free(patches->corner_counts);
  free(patches);
}

void sw_patch_vertex(const sw_patches *patches, const sw_mesh *mesh, sw_index patch, double x[3]) {
  sw_side side = mesh->faces[patches->faces[patches->first_face[patch]].face].sides[0];
  sw_cell_map map;
  sw_mapped_point point;
  double reference[3];
  sw_cell_map_init(&map, mesh, side.cell);
  sw_side_map_corner(&mesh->side_maps[side.map], patches->first_corners[patch], reference);
  sw_cell_map_at(&map, reference, &point);
  memcpy(x, point.x, sizeof point.x);
}
