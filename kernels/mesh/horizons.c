#include "kernels/mesh/horizons.h"

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Heights are sampled on a lattice that holds the nodes of every order. */
enum { FINE = 12 };

/* As shares of a block's width: what a surface may be missed by, and what is worth a warning. */
static const double close_enough = 2e-4, notable = 0.02;

/* A place is in blocks from the lower corner. Surface `count` is the flat bottom. */
typedef struct {
  const sw_box *box;
  const sw_horizon *horizons;
  int count, up;                        /* the last axis */
  int64_t rows[SW_MAX_HORIZONS + 2];    /* the place of each surface */
  double reaches[SW_MAX_HORIZONS + 2];  /* over how many rows its curvature fades */
  double thickest[SW_MAX_HORIZONS + 1]; /* of the layer under it */
  int order;
  int32_t regions[SW_MAX_HORIZONS + 1],
      bottoms[SW_MAX_HORIZONS + 1]; /* labels, by the surface above and on it */
  sw_error *error;
} stack;

static void position(const stack *s, const double place[3], double x[3]) {
  for (int i = 0; i < 3; i++) {
    double share = i < s->up ? place[i] / (double)s->box->cells[i] : 0;
    x[i] = i >= s->up  ? 0
           : share < 1 ? s->box->lower[i] + share * (s->box->upper[i] - s->box->lower[i])
                       : s->box->upper[i];
  }
}

static double height(const stack *s, int surface, const double place[3]) {
  double x[3], found = s->box->lower[s->up];
  position(s, place, x);
  if (surface < s->count && !sw_failed(s->error))
    s->horizons[surface].height(s->horizons[surface].context, x, &found, s->error);
  return found;
}

/* What straight cells make of a surface. Simplices and prisms split each square along its diagonal.
 */
static double straight_height(const stack *s, int surface, const double place[3]) {
  double corner[3] = {0}, shares[2] = {0, 0}, sum = 0;
  for (int i = 0; i < s->up; i++)
    shares[i] = place[i] - fmin(floor(place[i]), (double)s->box->cells[i] - 1);
  bool split = s->box->shape == SW_TET || s->box->shape == SW_PRISM;
  double both = split ? fmin(shares[0], shares[1]) : shares[0] * shares[1];
  const double weights[4] = {1 - shares[0] - shares[1] + both, shares[0] - both, shares[1] - both,
                             both};
  for (int v = 0; v < 1 << s->up; v++) {
    for (int i = 0; i < s->up; i++)
      corner[i] = rint(place[i] - shares[i]) + (v >> i & 1);
    sum += weights[v] != 0 ? weights[v] * height(s, surface, corner) : 0;
  }
  return sum;
}

/* What a polynomial through order + 1 even samples misses of a row of FINE + 1. */
static double missed(const double *samples, int order) {
  double worst = 0;
  for (int k = 0; k <= FINE; k++) {
    double sum = 0, at = (double)k * order / FINE;
    for (int i = 0; i <= order; i++) {
      double weight = 1;
      for (int j = 0; j <= order; j++)
        weight *= j == i ? 1 : (at - j) / (i - j);
      sum += weight * samples[i > 0 ? i * FINE / order : 0];
    }
    worst = fmax(worst, fabs(sum - samples[k]));
  }
  return worst;
}

typedef struct {
  double misses[SW_MAX_GEOMETRY_ORDER + 1]; /* by order */
  double bulges[SW_MAX_HORIZONS + 1], thinnest[SW_MAX_HORIZONS + 1];
  int worst; /* the surface that the highest order misses most */
} survey;

/* Along one line through a column of blocks. */
static void survey_line(stack *s, const double start[3], const double direction[3], survey *found) {
  double samples[2][FINE + 1], place[3];
  for (int surface = 0; surface <= s->count; surface++) {
    double *own = samples[surface % 2], *above = samples[1 - surface % 2];
    for (int k = 0; k <= FINE; k++) {
      for (int i = 0; i < 3; i++)
        place[i] = start[i] + direction[i] * k / FINE;
      own[k] = height(s, surface, place);
      if (surface == 0)
        continue;
      const sw_horizon *blamed = &s->horizons[surface - (surface == s->count)];
      if (!(own[k] < above[k])) {
        position(s, place, place);
        sw_error_set(
            s->error, SW_BAD_INPUT,
            "%s: at %s this surface has the height %g, and so is not %s, at %g. Surfaces go from "
            "the top down, and must not touch; mesh a layer that pinches out with Gmsh",
            blamed->place, sw_point_text(place, s->up).text,
            surface == s->count ? above[k] : own[k],
            surface == s->count ? "above the box's bottom" : "below the one before",
            surface == s->count ? own[k] : above[k]);
      }
      s->thickest[surface - 1] = fmax(s->thickest[surface - 1], above[k] - own[k]);
      found->thinnest[surface - 1] = fmin(found->thinnest[surface - 1], above[k] - own[k]);
    }
    for (int order = 1; surface < s->count && order <= SW_MAX_GEOMETRY_ORDER; order++) {
      double miss = missed(own, order);
      found->bulges[surface] = fmax(found->bulges[surface], miss);
      found->worst =
          order == SW_MAX_GEOMETRY_ORDER && miss > found->misses[order] ? surface : found->worst;
      found->misses[order] = fmax(found->misses[order], miss);
    }
  }
}

/* The lines are edges of the columns, and in 3D their middles, and the diagonals of those that are
 * split. */
static void survey_columns(stack *s, survey *found) {
  static const double lines[][2][3] = {{{0, 0}, {1, 0}}, {{0, 0}, {0, 1}},   {{0, 1}, {1, 0}},
                                       {{1, 0}, {0, 1}}, {{0, 0.5}, {1, 0}}, {{0.5, 0}, {0, 1}},
                                       {{0, 0}, {1, 1}}};
  int line_count = s->up < 2 ? 1 : s->box->shape == SW_TET || s->box->shape == SW_PRISM ? 7 : 6;
  for (int surface = 0; surface < s->count; surface++)
    found->thinnest[surface] = INFINITY;
  for (int64_t j = 0; j < (s->up == 2 ? s->box->cells[1] : 1); j++)
    for (int64_t i = 0; i < (s->up > 0 ? s->box->cells[0] : 1) && !sw_failed(s->error); i++)
      for (int line = 0; line < line_count; line++)
        survey_line(s, (double[3]){(double)i + lines[line][0][0], (double)j + lines[line][0][1]},
                    lines[line][1], found);
}

/* Each layer has a row, and each further one goes to the layer with the tallest cells. */
static void share_rows(stack *s) {
  int64_t counts[SW_MAX_HORIZONS + 1] = {0};
  for (int k = 0; k < s->count; k++)
    counts[k] = 1;
  for (int64_t row = s->count; row < s->box->cells[s->up]; row++) {
    int tallest = 0;
    for (int k = 1; k < s->count; k++)
      tallest = s->thickest[k] * (double)counts[tallest] > s->thickest[tallest] * (double)counts[k]
                    ? k
                    : tallest;
    counts[tallest]++;
  }
  for (int k = s->count; k-- > 0;)
    s->rows[k] = s->rows[k + 1] + counts[k];
}

static void choose_curvature(stack *s, const survey *found, const sw_observer *observer) {
  double width = INFINITY;
  for (int i = 0; i < s->up; i++)
    width = fmin(width, (s->box->upper[i] - s->box->lower[i]) / (double)s->box->cells[i]);
  for (s->order = 1;
       s->order < SW_MAX_GEOMETRY_ORDER && found->misses[s->order] > close_enough * width;)
    s->order++;
  for (int k = 0; k < s->count; k++) {
    double lowest = INFINITY;
    for (int layer = k > 0 ? k - 1 : 0; layer <= k; layer++)
      lowest = fmin(lowest, found->thinnest[layer] / (double)(s->rows[layer] - s->rows[layer + 1]));
    s->reaches[k] = s->order > 1 && found->bulges[k] > close_enough * width
                        ? ceil(6 * found->bulges[k] / lowest)
                        : 0;
  }
  if (found->misses[s->order] > notable * width)
    sw_warn(observer,
            "%s: cells %.3g wide miss this surface by up to %.3g. Use more cells, or smooth it",
            s->horizons[found->worst].place, width, found->misses[s->order]);
}

static int layer_of(const stack *s, double row) {
  int layer = 0;
  while (layer + 1 < s->count && row < (double)s->rows[layer + 1])
    layer++;
  return layer;
}

/* How much of a surface's curvature a place in a layer takes. */
static double fade(const stack *s, int layer, int surface, double row) {
  double reach = fmin(s->reaches[surface], (double)(s->rows[layer] - s->rows[layer + 1]));
  return reach > 0 ? fmax(1 - fabs(row - (double)s->rows[surface]) / reach, 0) : 0;
}

/* What a place lies above where straight cells would have it. */
static double bulge(const stack *s, int layer, const double place[3]) {
  double sum = 0;
  for (int surface = layer; surface <= layer + 1; surface++) {
    double share = fade(s, layer, surface, place[s->up]);
    sum += share > 0 ? share * (height(s, surface, place) - straight_height(s, surface, place)) : 0;
  }
  return sum;
}

static void place_vertex(const stack *s, const double place[3], double x[3]) {
  int layer = layer_of(s, place[s->up]);
  double share =
      (place[s->up] - (double)s->rows[layer + 1]) / (double)(s->rows[layer] - s->rows[layer + 1]);
  double low = straight_height(s, layer + 1, place), high = straight_height(s, layer, place);
  position(s, place, x);
  x[s->up] = share < 1 ? low + share * (high - low) : high;
}

/* Gives a straight cell, the draft's last, the nodes of a curved one. */
static bool curve_cell(const stack *s, sw_draft *draft, const sw_mesh *blocks, sw_index cell,
                       int layer) {
  sw_mesh *mesh = draft->mesh;
  sw_cell straight = mesh->cells[cell];
  sw_cell_map maps[2];
  sw_cell_map_init(&maps[0], blocks, cell);
  sw_cell_map_init(&maps[1], mesh, cell);
  double points[SW_MAX_CELL_NODES][3];
  sw_index nodes[SW_MAX_CELL_NODES];
  for (int n = 0, count = sw_shape_lattice(straight.shape, s->order, points); n < count; n++) {
    sw_mapped_point place, point;
    sw_cell_map_at(&maps[0], points[n], &place);
    sw_cell_map_at(&maps[1], points[n], &point);
    point.x[s->up] += bulge(s, layer, place.x);
    nodes[n] = SW_NONE;
    for (int v = 0; v < sw_shapes[straight.shape].vertex_count; v++)
      if (sw_distance(points[n], sw_shapes[straight.shape].vertices[v]) < 1e-9)
        nodes[n] = sw_cell_vertex(blocks, cell, v);
    if (nodes[n] == SW_NONE && (nodes[n] = sw_draft_add_node(draft, point.x, s->error)) == SW_NONE)
      return false;
  }
  mesh->cell_count--;
  draft->cell_node_count = straight.first_node;
  return sw_draft_add_cell(draft, straight.shape, s->order, nodes, straight.tag, straight.label,
                           s->error);
}

/* Marks the cell's sides that lie in the surface above its layer. */
static void mark_sides(const stack *s, sw_draft *draft, const sw_mesh *blocks, sw_index cell,
                       int layer) {
  const sw_shape_info *shape = &sw_shapes[blocks->cells[cell].shape];
  for (const sw_shape_side *side = shape->sides; side < shape->sides + shape->side_count; side++) {
    sw_marked_side marked = {{SW_NONE, SW_NONE, SW_NONE, SW_NONE}, s->bottoms[layer]};
    bool on_top = true;
    for (int k = 0; k < sw_shapes[side->shape].vertex_count; k++) {
      marked.vertices[k] = sw_cell_vertex(blocks, cell, side->vertices[k]);
      on_top &= fabs(blocks->nodes[marked.vertices[k]][s->up] - (double)s->rows[layer]) < 0.1;
    }
    if (on_top)
      sw_draft_mark_side(draft, &marked, s->error);
  }
}

/* The top joins the bounding box's side, which has the number 0. */
static void add_groups(stack *s, sw_mesh *mesh) {
  char name[200];
  snprintf(name, sizeof name, "%cmax", 'x' + s->up);
  for (int k = 0; k < s->count; k++) {
    if (k > 0) {
      snprintf(name, sizeof name, "%s_bottom", s->horizons[k].name);
      s->regions[k - 1] = sw_label_with(
          mesh, 0, sw_mesh_add_group(mesh, s->horizons[k].name, k, s->up + 1, s->error), s->error);
    }
    s->bottoms[k] =
        sw_label_with(mesh, 0, sw_mesh_add_group(mesh, name, k, s->up, s->error), s->error);
  }
}

/* `blocks` has the places for its coordinates. */
static void fill(stack *s, const sw_mesh *blocks, sw_draft *draft) {
  add_groups(s, draft->mesh);
  for (sw_index node = 0; node < blocks->node_count && !sw_failed(s->error); node++) {
    double x[3], place[3];
    for (int i = 0; i < 3; i++)
      place[i] = rint(2 * blocks->nodes[node][i]) / 2;
    place_vertex(s, place, x);
    sw_draft_add_node(draft, x, s->error);
  }
  for (sw_index cell = 0; cell < blocks->cell_count && !sw_failed(s->error); cell++) {
    const sw_cell *own = &blocks->cells[cell];
    double centre[3];
    sw_cell_centre(blocks, cell, centre);
    int layer = layer_of(s, centre[s->up]);
    double row = floor(centre[s->up]) + 0.5;
    if (sw_draft_add_cell(draft, own->shape, 1, &blocks->cell_nodes[own->first_node], own->tag,
                          s->regions[layer], s->error) &&
        fade(s, layer, layer, row) + fade(s, layer, layer + 1, row) > 0)
      curve_cell(s, draft, blocks, cell, layer);
    mark_sides(s, draft, blocks, cell, layer);
  }
  /* The pyramids' apexes are the only vertices between the columns' corners. */
  for (sw_index node = 0;
       s->box->shape == SW_PYRAMID && node < blocks->node_count && !sw_failed(s->error); node++) {
    const double *place = blocks->nodes[node];
    if (fabs(place[0] - rint(place[0])) > 0.25)
      draft->mesh->nodes[node][s->up] += bulge(s, layer_of(s, place[s->up]), place);
  }
}

sw_draft *sw_layered_draft(const sw_box *box, const sw_horizon *horizons, int count,
                           const sw_observer *observer, sw_error *error) {
  stack s = {box, horizons, count, sw_shapes[box->shape].dimension - 1, .error = error};
  sw_box places = {.shape = box->shape};
  for (int i = 0; i <= s.up; i++) {
    places.cells[i] = i == s.up && box->cells[i] < count ? count : box->cells[i];
    places.upper[i] = (double)places.cells[i];
  }
  sw_draft *blocks = sw_box_draft(&places, error),
           *draft = blocks ? sw_draft_create(s.up + 1, error) : NULL;
  survey found = {0};
  if (draft)
    survey_columns(&s, &found);
  if (draft && !sw_failed(error)) {
    share_rows(&s);
    choose_curvature(&s, &found, observer);
    fill(&s, blocks->mesh, draft);
  }
  sw_draft_free(blocks);
  if (!sw_failed(error))
    return draft;
  sw_draft_free(draft);
  return NULL;
}
