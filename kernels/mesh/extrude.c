#include "kernels/mesh/extrude.h"

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/sides.h"
#include "kernels/support/intern.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A cell's width in steps that every order divides. */
enum { STEPS = 12 };

/* A side on the boundary, or one that is in a group. */
typedef struct {
  sw_cell_side at;
  int32_t label;
  bool open;
} facet;

typedef struct {
  sw_draft *draft;
  const sw_open_layer *layer;
  const bool *open;
  facet *facets;
  int64_t count, capacity;

  int side;        /* the open side in hand */
  sw_intern nodes; /* {node, steps} of each new one, from `first_node` on */
  sw_index first_node;
  sw_intern ridges; /* the ends of the edges of the facets that stay */
  facet *beside;    /* by ridge */
  int64_t beside_capacity;
  sw_error *error;
} extruder;

/* A facet's corners in its cell's lattice, in the order that the new cells take. */
typedef struct {
  sw_cell cell;
  sw_shape shape;
  int places[SW_MAX_SIDE_VERTICES][3];
  sw_index corners[SW_MAX_SIDE_VERTICES];
} base;

bool sw_side_lies_in(const sw_mesh *mesh, sw_index cell, int side, const sw_open_layer *layer,
                     int open_side) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, cell);
  sw_side_map whole = sw_side_map_whole(map.shape, side);
  double points[SW_MAX_CELL_NODES][3];
  for (int k = sw_shape_lattice((sw_shape)whole.face_shape, map.order, points) - 1; k >= 0; k--) {
    double reference[3];
    sw_mapped_point point;
    sw_side_map_at(&whole, points[k], reference);
    sw_cell_map_at(&map, reference, &point);
    if (!(fabs(sw_layer_depth(layer, open_side, point.x)) <= layer->slack))
      return false;
  }
  return true;
}

static base base_of(const sw_mesh *mesh, sw_cell_side at) {
  const sw_shape_info *info = &sw_shapes[mesh->cells[at.cell].shape];
  const sw_shape_side *side = &info->sides[at.side];
  base b = {.cell = mesh->cells[at.cell],
            .shape = side->shape,
            .corners = {SW_NONE, SW_NONE, SW_NONE, SW_NONE}};
  int count = sw_shapes[b.shape].vertex_count, vertices[SW_MAX_SIDE_VERTICES];
  const double *x[SW_MAX_VERTICES] = {0};
  for (int k = 0; k < count; k++) {
    vertices[k] = side->vertices[k];
    x[vertices[k]] = mesh->nodes[sw_cell_vertex(mesh, at.cell, vertices[k])];
  }
  if (!info->tensor && b.shape != SW_QUAD)
    sw_sort_by_rank(count, x, vertices);
  for (int k = 0; k < count; k++) {
    b.corners[k] = sw_cell_vertex(mesh, at.cell, vertices[k]);
    for (int i = 0; i < 3; i++)
      b.places[k][i] = (int)info->vertices[vertices[k]][i];
  }
  return b;
}

/* The node so many steps beyond another. */
static sw_index node_beyond(extruder *e, sw_index node, int steps) {
  int32_t number = steps > 0 ? sw_intern_add(&e->nodes, (int32_t[2]){node, steps}, e->error) : -1;
  if (number < 0)
    return node;
  if (e->first_node + number < e->draft->mesh->node_count)
    return e->first_node + number;
  double depth = 0, x[3];
  for (int index = 0; index * STEPS < steps; index++)
    depth += e->layer->widths[index] * fmin((double)steps / STEPS - index, 1);
  for (int i = 0; i < 3; i++)
    x[i] = e->draft->mesh->nodes[node][i] +
           (e->side % 2 ? depth : -depth) * e->layer->frame[e->side / 2][i];
  return sw_draft_add_node(e->draft, x, e->error);
}

/* From a place in the facet's own lattice, and a level of the cell `index`. */
static sw_index node_over(extruder *e, const base *b, const int across[2], int index, int level) {
  int order = b->cell.order, place[3];
  for (int i = 0; i < 3; i++)
    place[i] = order * b->places[0][i] + across[0] * (b->places[1][i] - b->places[0][i]) +
               across[1] * (b->places[2][i] - b->places[0][i]);
  sw_index node =
      e->draft->mesh
          ->cell_nodes[b->cell.first_node + sw_lattice_number(b->cell.shape, order, place)];
  return node_beyond(e, node, index * STEPS + level * STEPS / order);
}

static void add_facet(extruder *e, facet added) {
  sw_marked_side marked = {.label = added.label};
  memcpy(marked.vertices, base_of(e->draft->mesh, added.at).corners, sizeof marked.vertices);
  if (sw_draft_mark_side(e->draft, &marked, e->error) &&
      sw_reserve(&e->facets, &e->capacity, e->count + 1, sizeof added, e->error))
    e->facets[e->count++] = added;
}

/* The last cell's sides: those at the back, and those that carry a facet on. */
static void add_facets(extruder *e, sw_shape shape) {
  sw_index cell = e->draft->mesh->cell_count - 1;
  for (int side = 0; side < sw_shapes[shape].side_count; side++) {
    base own = base_of(e->draft->mesh, (sw_cell_side){cell, side});
    int32_t ends[2] = {INT32_MAX, SW_NONE}, nearest = INT32_MAX, furthest = 0,
            sources[SW_MAX_SIDE_VERTICES];
    int count = sw_shapes[own.shape].vertex_count;
    for (int k = 0; k < count; k++) {
      const int32_t *key =
          own.corners[k] < e->first_node
              ? (const int32_t[2]){own.corners[k], 0}
              : (const int32_t *)e->nodes.keys + 2 * (int64_t)(own.corners[k] - e->first_node);
      sources[k] = key[0];
      ends[0] = key[0] < ends[0] ? key[0] : ends[0];
      ends[1] = key[0] > ends[1] ? key[0] : ends[1];
      nearest = key[1] < nearest ? key[1] : nearest;
      furthest = key[1] > furthest ? key[1] : furthest;
    }
    bool upright = nearest < furthest;
    for (int k = 0; k < count; k++)
      upright &= sources[k] == ends[0] || (e->draft->mesh->dimension == 3 && sources[k] == ends[1]);
    int32_t ridge = upright ? sw_intern_find(&e->ridges, ends) : -1;
    if (nearest == STEPS * e->layer->cells)
      add_facet(e, (facet){{cell, side}, e->layer->back_label, false});
    else if (ridge >= 0)
      add_facet(e, (facet){{cell, side}, e->beside[ridge].label, e->beside[ridge].open});
  }
}

static void add_cell(extruder *e, const base *b, sw_shape shape, const sw_index *nodes) {
  sw_mesh *mesh = e->draft->mesh;
  if (!sw_draft_add_cell(e->draft, shape, b->cell.order, nodes, b->cell.tag, b->cell.label,
                         e->error))
    return;
  mesh->cells[mesh->cell_count - 1].beyond = (uint8_t)(b->cell.beyond | 1 << e->side);
  add_facets(e, shape);
}

/* A tensor cell hands on its axes, so that boxes stay on their fast kernels. */
static void add_product(extruder *e, const base *b, int from_side, int index) {
  static const sw_shape products[] = {
      [SW_POINT] = SW_LINE, [SW_LINE] = SW_QUAD, [SW_TRIANGLE] = SW_PRISM, [SW_QUAD] = SW_HEX};
  sw_shape shape = products[b->shape];
  bool tensor = sw_shapes[b->cell.shape].tensor;
  int axis = tensor ? from_side / 2 : e->draft->mesh->dimension - 1, places[SW_MAX_CELL_NODES][3];
  sw_index nodes[SW_MAX_CELL_NODES];
  for (int n = sw_lattice_places(shape, b->cell.order, places) - 1; n >= 0; n--) {
    const int across[2] = {places[n][axis == 0], places[n][axis == 2 ? 1 : 2]};
    nodes[n] =
        node_over(e, b, across, index,
                  tensor && from_side % 2 == 0 ? b->cell.order - places[n][axis] : places[n][axis]);
  }
  add_cell(e, b, shape, nodes);
}

/* Simplex k has the facet's corners up to k at its bottom, and those from k on at its top.
 * Neighbours order their corners alike, and so fit. */
static void add_simplices(extruder *e, const base *b, int index) {
  int d = e->draft->mesh->dimension, order = b->cell.order, places[SW_MAX_CELL_NODES][3];
  sw_shape shape = d == 2 ? SW_TRIANGLE : SW_TET;
  int count = sw_lattice_places(shape, order, places);
  for (int k = 0; k < d; k++) {
    sw_index nodes[SW_MAX_CELL_NODES];
    for (int n = 0; n < count; n++) {
      int shares[3] = {0}, level = 0;
      for (int v = 1; v <= d; v++) {
        shares[v > k ? v - 1 : v] += places[n][v - 1];
        level += v > k ? places[n][v - 1] : 0;
      }
      nodes[n] = node_over(e, b, shares + 1, index, e->side % 2 ? level : order - level);
    }
    add_cell(e, b, shape, nodes);
  }
}

static void add_ridges(extruder *e, facet stays) {
  base b = base_of(e->draft->mesh, stays.at);
  const sw_shape_info *info = &sw_shapes[b.shape];
  for (int k = 0; k < info->side_count; k++) {
    sw_index first = b.corners[info->sides[k].vertices[0]],
             last = b.corners[info->sides[k].vertices[info->dimension - 1]];
    int32_t known = e->ridges.count;
    int32_t ridge = sw_intern_add(
        &e->ridges, (int32_t[2]){first < last ? first : last, first < last ? last : first},
        e->error);
    if (ridge == known &&
        sw_reserve(&e->beside, &e->beside_capacity, ridge + 1, sizeof stays, e->error))
      e->beside[ridge] = stays;
  }
}

static void extend_pairings(extruder *e) {
  for (int64_t p = 0; p < e->draft->pairing_count; p++) {
    sw_pairing *pairing = &e->draft->pairings[p];
    int64_t capacity = 0;
    for (sw_index k = 0, count = pairing->node_count; k < count; k++)
      for (int index = 1; index <= e->layer->cells; index++) {
        int32_t number = sw_intern_find(&e->nodes, (int32_t[2]){pairing->nodes[k], index * STEPS});
        if (number >= 0 && sw_reserve(&pairing->nodes, &capacity, pairing->node_count + 1,
                                      sizeof(sw_index), e->error))
          pairing->nodes[pairing->node_count++] = e->first_node + number;
      }
  }
}

static void extrude_side(extruder *e) {
  const sw_mesh *mesh = e->draft->mesh;
  facet *drawn = sw_new(facet, e->count, e->error);
  int64_t count = 0, kept = 0;
  e->first_node = mesh->node_count;
  for (int64_t k = 0; drawn && k < e->count; k++) {
    facet own = e->facets[k];
    if (own.open && sw_side_lies_in(mesh, own.at.cell, own.at.side, e->layer, e->side))
      drawn[count++] = own;
    else
      add_ridges(e, e->facets[kept++] = own);
  }
  e->count = kept;
  for (int index = 0; index < e->layer->cells; index++)
    for (int64_t k = 0; k < count && !sw_failed(e->error); k++) {
      base b = base_of(mesh, drawn[k].at);
      if (e->layer->simplices)
        add_simplices(e, &b, index);
      else
        add_product(e, &b, drawn[k].at.side, index);
    }
  extend_pairings(e);
  sw_intern_clear(&e->nodes);
  sw_intern_clear(&e->ridges);
  free(drawn);
}

/* The draft takes the numbering of the cells' nodes, and the groups, that building gave. */
static void take_from(extruder *e, sw_mesh *inner) {
  sw_mesh *mesh = e->draft->mesh, own = *mesh;
  memcpy(mesh->cell_nodes, inner->cell_nodes, (size_t)e->draft->cell_node_count * sizeof(sw_index));
  mesh->groups = inner->groups;
  mesh->labels = inner->labels;
  mesh->group_count = inner->group_count;
  mesh->label_count = inner->label_count;
  inner->groups = own.groups;
  inner->labels = own.labels;
  inner->group_count = own.group_count;
  inner->label_count = own.label_count;
  /* The boundary comes first, as a ridge keeps the first facet that has it. */
  for (int count = 1; count <= 2; count++)
    for (const sw_face *face = inner->faces; face < inner->faces + inner->face_count; face++) {
      facet own_facet = {{face->sides[0].cell, inner->side_maps[face->sides[0].map].side},
                         face->label,
                         count == 1 && e->open[face->label]};
      if (sw_face_side_count(face) != count || (count == 2 && face->label == 0))
        continue;
      if (count == 1)
        add_facet(e, own_facet);
      else if (sw_reserve(&e->facets, &e->capacity, e->count + 1, sizeof(facet), e->error))
        e->facets[e->count++] = own_facet;
    }
}

sw_mesh *sw_mesh_extrude(sw_draft *draft, sw_mesh *inner, const bool *open,
                         const sw_open_layer *layer, sw_error *error) {
  sw_open_layer *own = &draft->mesh->layer;
  extruder e = {draft,
                own,
                open,
                .nodes = {.key_size = 2 * sizeof(int32_t)},
                .ridges = {.key_size = 2 * sizeof(int32_t)},
                .error = error};
  *own = *layer;
  take_from(&e, inner);
  own->back_label =
      sw_label_with(draft->mesh, 0, sw_mesh_add_group(draft->mesh, NULL, 0, SW_NONE, error), error);
  for (e.side = 0; e.side < 6 && !sw_failed(error); e.side++)
    if (layer->sides >> e.side & 1)
      extrude_side(&e);
  own->cell_count = draft->mesh->outer_count = draft->mesh->cell_count - inner->cell_count;
  free(e.facets);
  free(e.beside);
  sw_mesh *mesh = NULL;
  if (sw_failed(error))
    sw_draft_free(draft);
  else
    mesh = sw_mesh_build(draft, NULL, error);
  if (mesh) {
    memcpy(mesh->lower, inner->lower, sizeof mesh->lower);
    memcpy(mesh->upper, inner->upper, sizeof mesh->upper);
  }
  sw_mesh_free(inner);
  return mesh;
}
