#include "kernels/mesh/images.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Joined sides may miss each other by 1e-4 of their size, and a way round a corner adds that up. */
static const double SAME_IMAGE = 1e-3;

bool sw_images_add(sw_images *images, const sw_image *image, sw_error *error) {
  if (!sw_reserve(&images->items, &images->capacity, images->count + 1, sizeof *image, error))
    return false;
  images->items[images->count++] = *image;
  return true;
}

bool sw_images_equal(const sw_image *a, const sw_image *b) {
  double turn = 0;
  for (int i = 0; i < 3; i++)
    turn += sw_distance(a->turn[i], b->turn[i]);
  return turn <= SAME_IMAGE &&
         sw_distance(a->x, b->x) <= SAME_IMAGE * fmax(a->size, b->size) + sw_rounding_at(a->x);
}

/* Whether a face holds a point of its cell, and where. A side's axes need not be at right angles.
 */
static bool face_holds(const sw_side_map *map, const double reference[3], double reach,
                       double on_face[3]) {
  int dimension = sw_shapes[map->face_shape].dimension;
  double metric[3][3] = {{0}};
  double inverse[3][3];
  double along[3] = {0};
  for (int a = 0; a < 3; a++) {
    metric[a][a] = a >= dimension;
    for (int r = 0; r < 3 && a < dimension; r++) {
      along[a] += map->axes[a][r] * (reference[r] - map->origin[r]);
      for (int b = 0; b < dimension; b++)
        metric[a][b] += map->axes[a][r] * map->axes[b][r];
    }
  }
  sw_invert_matrix(metric, inverse);
  for (int a = 0; a < 3; a++)
    on_face[a] = inverse[a][0] * along[0] + inverse[a][1] * along[1];
  double nearest[3];
  sw_side_map_at(map, on_face, nearest);
  return sw_distance(nearest, reference) <= reach &&
         sw_shape_excess((sw_shape)map->face_shape, on_face) <= reach / map->share;
}

/* Of a point of a face, as side s has it. */
static sw_image image_on(const sw_mesh *mesh, const sw_face *face, int s, const double on_face[3],
                         const sw_image *from) {
  const sw_side_map *side = &mesh->side_maps[face->sides[s].map];
  sw_cell_map map;
  sw_mapped_point point;
  double reference[3];
  sw_image image = *from;
  sw_cell_map_init(&map, mesh, face->sides[s].cell);
  image.size = sw_side_centre(&map, side->side, &point, (double[3]){0});
  sw_side_map_at(side, on_face, reference);
  sw_cell_map_at(&map, reference, &point);
  memcpy(image.x, point.x, sizeof image.x);
  if (face->rotation == SW_NONE)
    return image;
  double(*rotation)[3] = mesh->rotations[s == 1 ? face->rotation : face->rotation ^ 1];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      image.turn[i][j] = from->turn[i][0] * rotation[0][j] + from->turn[i][1] * rotation[1][j] +
                         from->turn[i][2] * rotation[2][j];
  return image;
}

void sw_images_cross(sw_images *images, const sw_mesh *mesh, const sw_image *from, sw_index cell,
                     const double reference[3], double reach, sw_error *error) {
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    int s = mesh->cell_faces[k].side;
    double on_face[3];
    if (sw_face_side_count(face) == 1 ||
        !face_holds(&mesh->side_maps[face->sides[s].map], reference, reach, on_face))
      continue;
    sw_image image = image_on(mesh, face, 1 - s, on_face, from);
    if (!sw_images_equal(&image, from))
      sw_images_add(images, &image, error);
  }
}

static int compare_images(const void *a, const void *b) {
  int64_t first = ((const sw_image *)a)->point;
  int64_t second = ((const sw_image *)b)->point;
  return first != second ? (first > second) - (first < second) : memcmp(a, b, sizeof(sw_image));
}

bool sw_images_pool(sw_images *images, const sw_comm *comm, sw_error *error) {
  size_t bytes = 0;
  sw_image *all =
      sw_comm_pool(comm, images->items, (size_t)images->count * sizeof *all, &bytes, error);
  free(images->items);
  int64_t count = all ? (int64_t)(bytes / sizeof *all) : 0;
  *images = (sw_images){count, count, all};
  if (all)
    qsort(all, (size_t)count, sizeof *all, compare_images);
  return all != NULL;
}
