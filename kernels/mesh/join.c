/* Matching the sides that share no vertices, by where they are. */
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/sides.h"
#include "kernels/mesh/tree.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How far apart two points may be and count as one, as a share of a side's size. */
static const double SAME_PLACE = 1e-4;

typedef struct {
  sw_cell_side at;
  int corner_count;
  sw_index nodes[SW_MAX_SIDE_VERTICES];
  double centre[3];
  double size;    /* the least of its edges and its cell's thickness */
  unsigned walls; /* bit 2·axis + end: it lies in that side of the bounding box */
} open_side;

typedef struct {
  sw_sides *sides;
  sw_mesh *mesh;
  open_side *open; /* [count] */
  sw_index count;
  sw_tree centres; /* of the open sides */
} boundary;

static bool is_open(const boundary *b, const open_side *side) {
  return sw_meeting_at(b->sides, side->at)->cell == SW_NONE;
}

static unsigned walls_of(const sw_mesh *mesh, const open_side *side) {
  unsigned walls = 0;
  for (int wall = 0; wall < 2 * mesh->dimension; wall++) {
    int axis = wall / 2;
    double plane = wall % 2 ? mesh->upper[axis] : mesh->lower[axis];
    double tolerance = fmin(1e-6 * (mesh->upper[axis] - mesh->lower[axis]), 1e-3 * side->size) +
                       sw_rounding_at(side->centre);
    bool inside = fabs(side->centre[axis] - plane) <= tolerance;
    for (int k = 0; inside && k < side->corner_count; k++)
      inside = fabs(mesh->nodes[side->nodes[k]][axis] - plane) <= tolerance;
    walls |= (unsigned)inside << wall;
  }
  return walls;
}

static open_side describe(const sw_mesh *mesh, sw_cell_side at) {
  sw_cell_map map;
  sw_mapped_point centre;
  sw_cell_map_init(&map, mesh, at.cell);
  const sw_shape_side *side = &sw_shapes[map.shape].sides[at.side];
  open_side open = {.at = at, .corner_count = sw_shapes[side->shape].vertex_count};
  open.size = fmin(sw_side_centre(&map, at.side, &centre, (double[3]){0}),
                   sw_shortest_span(mesh, at.cell, at.side));
  memcpy(open.centre, centre.x, sizeof open.centre);
  for (int k = 0; k < open.corner_count; k++)
    open.nodes[k] = sw_cell_vertex(mesh, at.cell, side->vertices[k]);
  open.walls = walls_of(mesh, &open);
  return open;
}

static bool collect(boundary *b, sw_error *error) {
  const sw_mesh *mesh = b->mesh;
  sw_index count = 0;
  for (int32_t i = 0; i < b->sides->first[mesh->cell_count]; i++)
    count += b->sides->meetings[i].cell == SW_NONE;
  b->open = sw_new(open_side, count, error);
  if (!b->open || !sw_tree_init(&b->centres, count, error))
    return false;
  for (sw_cell_side at = {0}; at.cell < mesh->cell_count; at.cell++)
    for (at.side = 0; at.side < sw_shapes[mesh->cells[at.cell].shape].side_count; at.side++)
      if (sw_meeting_at(b->sides, at)->cell == SW_NONE) {
        b->open[b->count] = describe(mesh, at);
        b->centres.items[b->count] =
            (sw_tree_item){sw_bounds_at(b->open[b->count].centre), b->count};
        b->count++;
      }
  sw_tree_build(&b->centres);
  return true;
}

static bool label_walls(boundary *b, sw_error *error) {
  static const char *const names[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  for (int wall = 0; wall < 2 * b->mesh->dimension && !sw_failed(error); wall++) {
    int32_t group = sw_mesh_add_group(b->mesh, names[wall], 0, b->mesh->dimension - 1, error);
    for (sw_index i = 0; i < b->count; i++)
      if (b->open[i].walls >> wall & 1) {
        sw_meeting *meeting = sw_meeting_at(b->sides, b->open[i].at);
        meeting->label = sw_label_with(b->mesh, meeting->label, group, error);
      }
  }
  return !sw_failed(error);
}

/* The search for the open side that a motion takes another one to. */
typedef struct {
  const boundary *boundary;
  const open_side *side, *found;
  double images[SW_MAX_SIDE_VERTICES][3];
  uint8_t corners[SW_MAX_SIDE_VERTICES];
} image_search;

static double try_image(void *context, sw_index number, double radius) {
  image_search *search = context;
  const open_side *other = &search->boundary->open[number];
  int count = other->corner_count;
  if (other == search->side || count != search->side->corner_count ||
      !is_open(search->boundary, other))
    return radius;
  unsigned matched = 0;
  for (int k = 0; k < count; k++)
    for (int l = 0; l < count; l++)
      if (sw_distance(search->images[k], search->boundary->mesh->nodes[other->nodes[l]]) <=
          radius) {
        search->corners[k] = (uint8_t)l;
        matched |= 1U << l;
        break;
      }
  if (matched != (1U << count) - 1)
    return radius;
  search->found = other;
  return -1;
}

static void move(const sw_pairing *motion, const double x[3], double image[3]) {
  for (int i = 0; i < 3; i++)
    image[i] = motion->shift[i] + motion->rotation[i][0] * x[0] + motion->rotation[i][1] * x[1] +
               motion->rotation[i][2] * x[2];
}

static image_search find_image(const boundary *b, const open_side *side, const sw_pairing *motion) {
  image_search search = {.boundary = b, .side = side};
  double centre[3];
  move(motion, side->centre, centre);
  for (int k = 0; k < side->corner_count; k++)
    move(motion, b->mesh->nodes[side->nodes[k]], search.images[k]);
  double radius = SAME_PLACE * side->size + sw_rounding_at(centre) + sw_rounding_at(side->centre);
  sw_tree_search(&b->centres, centre, radius, try_image, &search);
  return search;
}

/* Makes a side meet its image, and tells whether it had one. */
static bool join_image(boundary *b, const open_side *side, sw_pairing motion, int32_t rotation,
                       sw_error *error) {
  image_search search = find_image(b, side, &motion);
  double inverse[3][3];
  if (!search.found || !sw_sides_meet(b->sides, side->at, search.found->at, search.corners,
                                      sw_invert_matrix(motion.rotation, inverse) < 0, error))
    return false;
  if (rotation != SW_NONE) {
    sw_meeting_at(b->sides, search.found->at)->rotation = rotation;
    sw_meeting_at(b->sides, side->at)->rotation = rotation ^ 1;
  }
  return true;
}

static const sw_pairing AT_REST = {.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

static bool join_opposite_walls(boundary *b, int axis, sw_error *error) {
  const sw_mesh *mesh = b->mesh;
  if (axis >= mesh->dimension)
    return sw_fail(error, SW_BAD_INPUT, "a %dD mesh cannot be periodic in %c", mesh->dimension,
                   'x' + axis);
  sw_index joined = 0;
  for (int end = 0; end < 2; end++)
    for (const open_side *side = b->open; side < b->open + b->count; side++) {
      if (!(side->walls >> (2 * axis + end) & 1) || !is_open(b, side))
        continue;
      sw_pairing motion = AT_REST;
      motion.shift[axis] = (1 - 2 * end) * (mesh->upper[axis] - mesh->lower[axis]);
      if (!join_image(b, side, motion, SW_NONE, error))
        return sw_fail(
            error, SW_BAD_INPUT,
            "the mesh is not periodic in %c: the face at %s has no match on the opposite "
            "side. Mesh both sides alike, as Gmsh's Periodic Curve and Periodic Surface do",
            'x' + axis, sw_point_text(side->centre, mesh->dimension).text);
      joined++;
    }
  return joined > 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "the mesh is not periodic in %c: no face lies in its planes %cmin and %cmax. For "
                 "other sides, pair them in Gmsh and use `periodic: file`",
                 'x' + axis, 'x' + axis, 'x' + axis);
}

/* Adds a motion's rotation and its inverse to the mesh, unless it is a translation. */
static bool add_rotation(sw_mesh *mesh, const sw_pairing *motion, int32_t *number,
                         sw_error *error) {
  double turn = 0;
  for (int i = 0; i < 3; i++)
    turn += sw_distance(motion->rotation[i], AT_REST.rotation[i]);
  *number = turn < 1e-9 ? SW_NONE : mesh->rotation_count;
  int64_t capacity = 0;
  if (*number == SW_NONE)
    return true;
  if (!sw_reserve(&mesh->rotations, &capacity, *number + 2, sizeof *mesh->rotations, error))
    return false;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      mesh->rotations[*number][i][j] = mesh->rotations[*number + 1][j][i] = motion->rotation[i][j];
  mesh->rotation_count += 2;
  return true;
}

static bool join_pairing(boundary *b, const sw_pairing *pairing, sw_error *error) {
  int32_t rotation = SW_NONE;
  bool *listed = sw_new(bool, b->mesh->node_count, error);
  bool ok = listed && add_rotation(b->mesh, pairing, &rotation, error);
  for (sw_index n = 0; ok && n < pairing->node_count; n++)
    listed[pairing->nodes[n]] = true;
  for (const open_side *side = b->open; ok && side < b->open + b->count; side++) {
    bool paired = is_open(b, side);
    for (int k = 0; k < side->corner_count; k++)
      paired = paired && listed[side->nodes[k]];
    ok = !paired || join_image(b, side, *pairing, rotation, error) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the face at %s has no match where the $Periodic section takes it: mesh the "
                 "geometry again",
                 sw_point_text(side->centre, b->mesh->dimension).text);
  }
  free(listed);
  return ok;
}

static bool is_kept_apart(const boundary *b, const open_side *side) {
  const sw_draft *draft = b->sides->draft;
  const sw_label *label = &b->mesh->labels[sw_meeting_at(b->sides, side->at)->label];
  for (int k = 0; k < label->count; k++)
    if (label->groups[k] < draft->kept_count && draft->kept_apart[label->groups[k]])
      return true;
  return false;
}

/* By cell: the lowest that it is connected with through the faces so far. */
static sw_index *find_bodies(const sw_sides *sides, sw_error *error) {
  sw_index count = sides->draft->mesh->cell_count, *bodies = sw_new(sw_index, count, error);
  for (sw_index cell = 0; bodies && cell < count; cell++) {
    bodies[cell] = cell;
    for (int32_t i = sides->first[cell]; i < sides->first[cell + 1]; i++) {
      sw_index ends[2] = {cell, sides->meetings[i].cell};
      if (ends[1] == SW_NONE || ends[1] > cell)
        continue;
      for (int k = 0; k < 2; k++)
        while (bodies[ends[k]] != ends[k])
          ends[k] = bodies[ends[k]] = bodies[bodies[ends[k]]];
      bodies[ends[ends[0] < ends[1]]] = ends[ends[0] >= ends[1]];
    }
  }
  for (sw_index cell = 0; bodies && cell < count; cell++)
    bodies[cell] = bodies[bodies[cell]];
  return bodies;
}

/* A cut was made on purpose if a case gives it a condition, or if it lies within one body and its
 * lips are in a group, as those of Gmsh's Crack plugin are. */
static bool join_coinciding(boundary *b, sw_error *error) {
  const open_side *first[2] = {NULL,
                               NULL}; /* of those joined, and of the cracks without a condition */
  sw_index counts[2] = {0, 0}, *bodies = NULL;
  for (const open_side *side = b->open; side < b->open + b->count && !sw_failed(error); side++) {
    image_search search = is_open(b, side) ? find_image(b, side, &AT_REST) : (image_search){0};
    const open_side *other = search.found;
    if (!other || other < side)
      continue;
    sw_meeting *lips[2] = {sw_meeting_at(b->sides, side->at), sw_meeting_at(b->sides, other->at)};
    if (is_kept_apart(b, side) || is_kept_apart(b, other)) {
      for (int k = 0; k < 2; k++) { /* a lip without a condition takes the other's */
        if (!is_kept_apart(b, k ? other : side))
          lips[k]->label = lips[!k]->label;
        lips[k]->lip = true;
      }
      continue;
    }
    bool marked = lips[0]->label != 0 && lips[1]->label != 0;
    if (marked && !bodies)
      bodies = find_bodies(b->sides, error);
    bool crack = marked && bodies && bodies[side->at.cell] == bodies[other->at.cell];
    lips[0]->lip = lips[1]->lip = crack;
    if ((crack || join_image(b, side, AT_REST, SW_NONE, error)) && counts[crack]++ == 0)
      first[crack] = side;
  }
  free(bodies);
  if (first[0] && !sw_failed(error))
    sw_warn(
        b->sides->observer,
        "parts of the mesh touch without sharing nodes: joined %d coinciding pair%s of faces, "
        "the first at %s, so that waves pass. Gmsh's Coherence or BooleanFragments shares them. "
        "To keep them apart, name their group in `boundaries`",
        counts[0], counts[0] == 1 ? "" : "s",
        sw_point_text(first[0]->centre, b->mesh->dimension).text);
  if (first[1] && !sw_failed(error))
    sw_warn(b->sides->observer,
            "the mesh is cut along %d face%s, the first at %s. They stay apart, with the default "
            "condition. Name their group in `boundaries` to say so",
            counts[1], counts[1] == 1 ? "" : "s",
            sw_point_text(first[1]->centre, b->mesh->dimension).text);
  return !sw_failed(error);
}

bool sw_sides_join(sw_sides *sides, sw_error *error) {
  const sw_draft *draft = sides->draft;
  boundary b = {.sides = sides, .mesh = draft->mesh};
  bool ok = collect(&b, error) && (b.mesh->layer.cell_count > 0 || label_walls(&b, error));
  for (int64_t p = 0; ok && p < draft->pairing_count; p++)
    ok = join_pairing(&b, &draft->pairings[p], error);
  for (int axis = 0; ok && axis < 3; axis++)
    ok = !draft->periodic[axis] || join_opposite_walls(&b, axis, error);
  ok = ok && join_coinciding(&b, error);
  sw_tree_clear(&b.centres);
  free(b.open);
  return ok;
}
