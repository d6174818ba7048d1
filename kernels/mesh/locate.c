#include "kernels/mesh/locate.h"

#include "kernels/mesh/surface.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A cell holds the points within this share of its size. */
static const double REACH = 1e-9;

/* Of one point. A sector whose angle does not divide a full turn has endless ones on its axis. */
enum { MOST_IMAGES = 1440 };

typedef struct {
  const sw_mesh *mesh;
  sw_tree cells;
  sw_locations *result;
  int64_t hit_count, hit_capacity;
  const double *x; /* the place in hand */
  int64_t point;
  int32_t image;
  sw_nearest nearest;
  sw_error *error;
} locator;

static bool index_cells(locator *l) {
  if (!sw_tree_init(&l->cells, l->mesh->cell_count, l->error))
    return false;
  for (sw_index cell = 0; cell < l->mesh->cell_count; cell++) {
    sw_bounds bounds = sw_cell_bounds(l->mesh, cell);
    double room = 10 * REACH * sw_distance(bounds.lower, bounds.upper);
    for (int i = 0; i < 3; i++) {
      bounds.lower[i] -= room;
      bounds.upper[i] += room;
    }
    l->cells.items[cell] = (sw_tree_item){bounds, cell};
  }
  sw_tree_build(&l->cells);
  return true;
}

/* In reference coordinates. */
static double reach_of(const sw_cell_map *map, const double x[3]) {
  sw_mapped_point centre;
  sw_cell_map_at(map, sw_shapes[map->shape].centre, &centre);
  double size = 0;
  double steepness = 0;
  for (int i = 0; i < sw_shapes[map->shape].dimension; i++)
    for (int r = 0; r < sw_shapes[map->shape].dimension; r++) {
      size = fmax(size, fabs(centre.jacobian[i][r]));
      steepness = fmax(steepness, fabs(centre.inverse[r][i]));
    }
  return (REACH * size + sw_rounding_at(x)) * steepness;
}

static double try_cell(void *context, sw_index cell, double radius) {
  locator *l = context;
  if (cell >= sw_inner_count(l->mesh))
    return radius;
  sw_cell_map map;
  sw_hit hit = {.point = l->point, .cell = cell, .image = l->image};
  sw_cell_map_init(&map, l->mesh, cell);
  if (!sw_cell_map_invert(&map, l->x, hit.reference))
    return radius;
  double excess = sw_shape_excess(map.shape, hit.reference);
  if (excess > reach_of(&map, l->x))
    return radius;
  /* Draw it in: beside its apex, a pyramid's basis is unbounded. */
  double shrink = 8 * fmax(excess + (map.shape == SW_PYRAMID ? 1e-14 : 0), 0);
  for (int r = 0; r < 3; r++)
    hit.reference[r] += shrink * (sw_shapes[map.shape].centre[r] - hit.reference[r]);
  if (!sw_reserve(&l->result->hits, &l->hit_capacity, l->hit_count + 1, sizeof hit, l->error))
    return -1;
  l->result->hits[l->hit_count++] = hit;
  return radius;
}

static int compare_hits(const void *a, const void *b) {
  const sw_hit *first = a;
  const sw_hit *second = b;
  if (first->point != second->point)
    return first->point < second->point ? -1 : 1;
  return first->cell != second->cell ? first->cell - second->cell : first->image - second->image;
}

static void find_hits(locator *l, const double x[3], sw_location *location) {
  l->x = x;
  memcpy(location->x, x, sizeof location->x);
  location->first_hit = l->hit_count;
  sw_tree_search(&l->cells, x, sw_rounding_at(x), try_cell, l);
  location->hit_count = (int)(l->hit_count - location->first_hit);
  qsort(&l->result->hits[location->first_hit], (size_t)location->hit_count, sizeof(sw_hit),
        compare_hits);
}

static double approach(void *context, sw_index cell, double radius) {
  locator *l = context;
  if (cell >= sw_inner_count(l->mesh))
    return radius;
  sw_cell_map map;
  sw_cell_map_init(&map, l->mesh, cell);
  sw_approach_cell(&map, l->x, &l->nearest);
  return l->nearest.distance;
}

/* What writing a point with six digits, or in single precision, may have done to it. */
static double rounding_allowance(const sw_mesh *mesh, const double x[3]) {
  double size = sw_distance(mesh->lower, mesh->upper);
  return 5e-6 * size + fmin(1e-7 * sw_distance(x, (const double[3]){0}), 1e-4 * size);
}

/* Collective. Locates the mesh's nearest point in place of one that no cell holds. */
static void move_inside(locator *l, const double x[3], sw_location *location) {
  l->x = x;
  l->nearest = (sw_nearest){.distance = INFINITY};
  sw_tree_search(&l->cells, x, INFINITY, approach, l);
  double closeness = -l->nearest.distance;
  sw_comm_take_largest(l->mesh->comm, &closeness, &l->nearest, sizeof l->nearest);
  location->distance = l->nearest.distance;
  find_hits(l, l->nearest.x, location);
  double allowance = 0;
  for (const sw_hit *hit = &l->result->hits[location->first_hit];
       hit < &l->result->hits[l->hit_count]; hit++)
    allowance = fmax(allowance, sw_surface_bulge(l->mesh, &l->cells, hit->cell, hit->reference));
  sw_comm_reduce(l->mesh->comm, SW_MAX, &allowance, 1);
  if (!(location->distance <= allowance + rounding_allowance(l->mesh, x))) {
    l->hit_count = location->first_hit;
    location->hit_count = 0;
  }
}

/* Collective. `numbers` has room for `count`. */
static void add_up(const locator *l, int64_t count, int64_t *numbers) {
  sw_location *points = l->result->points;
  for (int64_t p = 0; p < count; p++)
    numbers[p] = points[p].hit_count;
  sw_comm_reduce_integers(l->mesh->comm, SW_SUM, numbers, count);
  for (int64_t p = 0; p < count; p++) {
    points[p].total = numbers[p];
    numbers[p] = points[p].hit_count
                     ? l->mesh->cells[l->result->hits[points[p].first_hit].cell].global
                     : INT64_MAX;
  }
  sw_comm_reduce_integers(l->mesh->comm, SW_MIN, numbers, count);
  for (int64_t p = 0; p < count; p++)
    points[p].first_cell = points[p].total ? numbers[p] : SW_NONE;
}

static sw_image point_itself(const locator *l, int64_t point) {
  sw_image image = {.point = point, .turn = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  memcpy(image.x, l->result->points[point].x, sizeof image.x);
  return image;
}

/* Adds the images beyond the faces that the hits from `first` on lie in. */
static void cross_faces(const locator *l, int64_t first, sw_images *beyond) {
  for (const sw_hit *hit = &l->result->hits[first]; hit < &l->result->hits[l->hit_count]; hit++) {
    sw_image from =
        hit->image == SW_NONE ? point_itself(l, hit->point) : l->result->images.items[hit->image];
    sw_cell_map map;
    sw_cell_map_init(&map, l->mesh, hit->cell);
    sw_images_cross(beyond, l->mesh, &from, hit->cell, hit->reference, 10 * reach_of(&map, from.x),
                    l->error);
  }
}

/* Locates an image unless its point has it already. `latest` is 1 + each point's last image. */
static void take_image(locator *l, sw_image image, int64_t *latest) {
  sw_images *known = &l->result->images;
  sw_image itself = point_itself(l, image.point);
  if (sw_images_equal(&image, &itself))
    return;
  int count = 1;
  for (int64_t k = latest[image.point]; k > 0; k = known->items[k - 1].earlier)
    if (++count == MOST_IMAGES || sw_images_equal(&image, &known->items[k - 1]))
      return;
  image.earlier = latest[image.point];
  if (!sw_images_add(known, &image, l->error))
    return;
  latest[image.point] = known->count;
  l->point = image.point;
  l->image = (int32_t)known->count - 1;
  find_hits(l, image.x, &(sw_location){0});
}

static void sort_hits(const locator *l, int64_t count) {
  const sw_hit *hits = l->result->hits;
  qsort(l->result->hits, (size_t)l->hit_count, sizeof *hits, compare_hits);
  for (int64_t p = 0, h = 0; p < count; p++) {
    sw_location *location = &l->result->points[p];
    location->first_hit = h;
    while (h < l->hit_count && hits[h].point == p)
      h++;
    location->hit_count = (int)(h - location->first_hit);
  }
}

/* Collective. Goes across periodic faces until no new image turns up: thrice, at a box's corner. */
static void follow_images(locator *l, int64_t count, int64_t *numbers) {
  memset(numbers, 0, (size_t)count * sizeof *numbers);
  int64_t crossed = 0;
  for (bool more = true; more;) {
    sw_images beyond = {0};
    cross_faces(l, crossed, &beyond);
    crossed = l->hit_count;
    more = sw_images_pool(&beyond, l->mesh->comm, l->error) && beyond.count > 0;
    for (int64_t i = 0; more && i < beyond.count; i++)
      take_image(l, beyond.items[i], numbers);
    free(beyond.items);
  }
  sort_hits(l, count);
  add_up(l, count, numbers);
}

static void locate_all(locator *l, int64_t count, const double *points, int64_t *numbers) {
  for (int pass = 0; pass < 2; pass++) {
    for (int64_t p = 0; p < count; p++) {
      double x[3] = {0};
      memcpy(x, &points[3 * p], (size_t)l->mesh->dimension * sizeof *x);
      l->point = p;
      if (l->result->points[p].total == 0)
        (pass == 0 ? find_hits : move_inside)(l, x, &l->result->points[p]);
    }
    add_up(l, count, numbers);
  }
  follow_images(l, count, numbers);
}

sw_locations *sw_locate(const sw_mesh *mesh, int64_t count, const double *points, sw_error *error) {
  locator l = {
      .mesh = mesh, .result = sw_new(sw_locations, 1, error), .image = SW_NONE, .error = error};
  int64_t *numbers = sw_new(int64_t, count, error);
  if (l.result)
    l.result->points = sw_new(sw_location, count, error);
  bool ok = numbers && l.result && l.result->points &&
            sw_reserve(&l.result->hits, &l.hit_capacity, 1, sizeof(sw_hit), error) &&
            (count == 0 || index_cells(&l));
  if (sw_comm_agree(mesh->comm, error) && ok)
    locate_all(&l, count, points, numbers);
  sw_tree_clear(&l.cells);
  free(numbers);
  if (sw_comm_agree(mesh->comm, error))
    return l.result;
  sw_locations_free(l.result);
  return NULL;
}

void sw_locations_free(sw_locations *locations) {
  if (!locations)
    return;
  free(locations->points);
  free(locations->hits);
  free(locations->images.items);
  free(locations);
}

void sw_hit_turn(const sw_mesh *mesh, const sw_locations *locations, const sw_hit *hit, bool back,
                 double *vector) {
  if (hit->image == SW_NONE)
    return;
  const sw_image *image = &locations->images.items[hit->image];
  double turned[3] = {0};
  for (int i = 0; i < mesh->dimension; i++)
    for (int j = 0; j < mesh->dimension; j++)
      turned[i] += (back ? image->turn[j][i] : image->turn[i][j]) * vector[j];
  memcpy(vector, turned, (size_t)mesh->dimension * sizeof *vector);
}
