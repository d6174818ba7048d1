#include "kernels/mesh/surface.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/lattice.h"

#include <math.h>
#include <string.h>

/* Faces that meet at more than this angle, in radians, form an edge rather than a curve. */
static const double SHARP_ANGLE = 0.9;

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* One Gauss-Newton step on a face or an edge. Returns its length. */
static double step_towards(const sw_side_map *part, const sw_mapped_point *point, const double x[3],
                           double at[3]) {
  double tangents[2][3];
  double gap[3];
  for (int i = 0; i < 3; i++) {
    gap[i] = x[i] - point->x[i];
    for (int axis = 0; axis < 2; axis++)
      tangents[axis][i] = dot(point->jacobian[i], part->axes[axis]);
  }
  int dimension = sw_shapes[part->face_shape].dimension;
  double metric[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  double inverse[3][3];
  double pull[3] = {0};
  for (int a = 0; a < dimension; a++) {
    pull[a] = dot(tangents[a], gap);
    for (int b = 0; b < dimension; b++)
      metric[a][b] = dot(tangents[a], tangents[b]);
  }
  sw_invert_matrix(metric, inverse);
  const double step[2] = {dot(inverse[0], pull), dot(inverse[1], pull)};
  at[0] += step[0];
  at[1] += step[1];
  return hypot(step[0], step[1]);
}

/* Tries the inside of a face, edge or vertex, and then its own sides. */
static void approach_part(const sw_cell_map *map, const sw_side_map *part, const double x[3],
                          sw_nearest *nearest) {
  const sw_shape_info *info = &sw_shapes[part->face_shape];
  double at[3];
  memcpy(at, info->centre, sizeof at);
  for (int round = 0; round < 20; round++) {
    sw_mapped_point point;
    double reference[3];
    sw_side_map_at(part, at, reference);
    sw_cell_map_at(map, reference, &point);
    if (sw_shape_excess((sw_shape)part->face_shape, at) <= 0 &&
        sw_distance(x, point.x) < nearest->distance) {
      nearest->distance = sw_distance(x, point.x);
      memcpy(nearest->x, point.x, sizeof point.x);
    }
    if (!(step_towards(part, &point, x, at) > 1e-13))
      break;
  }
  for (const sw_shape_side *side = info->sides; side < info->sides + info->side_count; side++) {
    const double *ends[3] = {info->vertices[side->vertices[0]],
                             info->vertices[side->vertices[info->dimension - 1]],
                             info->vertices[side->vertices[0]]};
    sw_side_map edge = sw_side_map_part(part, ends);
    edge.face_shape = (int)side->shape;
    approach_part(map, &edge, x, nearest);
  }
}

void sw_approach_cell(const sw_cell_map *map, const double x[3], sw_nearest *nearest) {
  for (int side = 0; side < sw_shapes[map->shape].side_count; side++) {
    sw_side_map whole = sw_side_map_whole(map->shape, side);
    approach_part(map, &whole, x, nearest);
  }
}

typedef struct {
  int corner_count;
  const double *corners[SW_MAX_SIDE_VERTICES];
  sw_mapped_point centre;
  double normal[3];
  double width;
} facet;

static facet facet_of(const sw_mesh *mesh, sw_index cell, int side) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, cell);
  const sw_shape_side *info = &sw_shapes[map.shape].sides[side];
  facet result = {.corner_count = sw_shapes[info->shape].vertex_count};
  sw_side_centre(&map, side, &result.centre, result.normal);
  for (int k = 0; k < result.corner_count; k++) {
    result.corners[k] = mesh->nodes[sw_cell_vertex(mesh, cell, info->vertices[k])];
    for (int l = 0; l < k; l++)
      result.width = fmax(result.width, sw_distance(result.corners[k], result.corners[l]));
  }
  return result;
}

/* Bit s is set if side s is on the boundary. */
static unsigned boundary_sides(const sw_mesh *mesh, sw_index cell) {
  unsigned sides = 0;
  for (int64_t i = mesh->first_cell_face[cell]; i < mesh->first_cell_face[cell + 1]; i++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[i].face];
    if (sw_face_side_count(face) == 1)
      sides |= 1U << mesh->side_maps[face->sides[0].map].side;
  }
  return sides;
}

static bool share_a_corner(const facet *a, const facet *b) {
  for (int k = 0; k < a->corner_count; k++)
    for (int l = 0; l < b->corner_count; l++)
      if (sw_distance(a->corners[k], b->corners[l]) <= 1e-6 * a->width)
        return true;
  return false;
}

typedef struct {
  const sw_mesh *mesh;
  facet facet;
  double curvature; /* the largest so far */
} curvature_search;

static double measure_turn(void *context, sw_index cell, double radius) {
  curvature_search *search = context;
  for (unsigned sides = boundary_sides(search->mesh, cell); sides; sides &= sides - 1) {
    facet other = facet_of(search->mesh, cell, __builtin_ctz(sides));
    double angle = 2 * asin(sw_distance(other.normal, search->facet.normal) / 2);
    double apart = sw_distance(other.centre.x, search->facet.centre.x);
    if (apart > 0 && angle < SHARP_ANGLE && share_a_corner(&search->facet, &other))
      search->curvature = fmax(search->curvature, angle / apart);
  }
  return radius;
}

/* How far a smooth surface may lie from a flat facet. A sphere leaves an equilateral one by
 * curvature · width² / 6. */
static double bulge_of(const sw_mesh *mesh, const sw_tree *cells, const facet *f) {
  curvature_search search = {mesh, *f, 0};
  sw_tree_search(cells, f->centre.x, f->width, measure_turn, &search);
  return f->width * fmin(search.curvature * f->width, 1) / 4;
}

double sw_surface_bulge(const sw_mesh *mesh, const sw_tree *cells, sw_index cell,
                        const double reference[3]) {
  const sw_shape_info *info = &sw_shapes[mesh->cells[cell].shape];
  double bulge = 0;
  for (unsigned sides = boundary_sides(mesh, cell); sides; sides &= sides - 1) {
    const sw_shape_side *side = &info->sides[__builtin_ctz(sides)];
    if (dot(side->normal, info->vertices[side->vertices[0]]) - dot(side->normal, reference) > 1e-5)
      continue;
    facet holder = facet_of(mesh, cell, __builtin_ctz(sides));
    bulge = fmax(bulge, bulge_of(mesh, cells, &holder));
  }
  return mesh->cells[cell].order > 1 ? bulge / 10 : bulge;
}

enum { MOST_NEAR_FACETS = 32 };

/* The boundary facets nearest to a point, in no order. */
typedef struct {
  const sw_mesh *mesh;
  const double *x;
  int count;
  facet facets[MOST_NEAR_FACETS];
  double distances[MOST_NEAR_FACETS];
} facet_search;

static int farthest_facet(const facet_search *search) {
  int farthest = 0;
  for (int f = 1; f < search->count; f++)
    farthest = search->distances[f] > search->distances[farthest] ? f : farthest;
  return farthest;
}

static double keep_near_facets(void *context, sw_index cell, double radius) {
  facet_search *search = context;
  for (unsigned sides = boundary_sides(search->mesh, cell); sides; sides &= sides - 1) {
    sw_cell_map map;
    sw_cell_map_init(&map, search->mesh, cell);
    sw_side_map whole = sw_side_map_whole(map.shape, __builtin_ctz(sides));
    sw_nearest nearest = {.distance = INFINITY};
    approach_part(&map, &whole, search->x, &nearest);
    if (nearest.distance > radius)
      continue;
    int place = search->count < MOST_NEAR_FACETS ? search->count++ : farthest_facet(search);
    search->facets[place] = facet_of(search->mesh, cell, whole.side);
    search->distances[place] = nearest.distance;
    if (search->count == MOST_NEAR_FACETS)
      radius = search->distances[farthest_facet(search)];
  }
  return radius;
}

bool sw_between_facets(const sw_mesh *mesh, const sw_tree *cells, const double x[3], double reach) {
  facet_search near = {.mesh = mesh, .x = x};
  sw_tree_search(cells, x, reach, keep_near_facets, &near);
  double spare[MOST_NEAR_FACETS]; /* what a facet's bulge leaves beyond the point */
  for (int a = 0; a < near.count; a++) {
    spare[a] = bulge_of(mesh, cells, &near.facets[a]) - near.distances[a];
    for (int b = 0; b < a; b++)
      if (spare[a] + spare[b] > 0 &&
          dot(near.facets[a].normal, near.facets[b].normal) < -cos(SHARP_ANGLE))
        return true;
  }
  return false;
}
