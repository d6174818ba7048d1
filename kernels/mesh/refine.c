/* Refinement carries the faces along, so hanging and periodic ones need no search. */
#include "kernels/mesh/refine.h"

#include "kernels/mesh/children.h"
#include "kernels/mesh/draft.h"
#include "kernels/mesh/faces.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/validity.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const sw_mesh *coarse;
  const bool *marks;
  sw_draft *fine;
  sw_index *first;    /* [coarse cell_count + 1]: each cell's first child, or itself, in `fine` */
  sw_child *children; /* by fine cell */
  sw_face_maker faces;
} refinement;

double sw_refined_cell_count(const sw_mesh *mesh, const bool *marks) {
  double count = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    count += marks[cell] ? sw_child_count(mesh->cells[cell].shape) : 1;
  return count;
}

/* Children share the nodes of a lattice of twice their order in the parent. */
static bool add_children(refinement *r, sw_index parent, sw_error *error) {
  enum { ALONG = 2 * SW_MAX_GEOMETRY_ORDER + 1 };
  sw_index made[ALONG * ALONG * ALONG];
  const sw_cell *cell = &r->coarse->cells[parent];
  sw_cell_map map;
  sw_cell_map_init(&map, r->coarse, parent);
  int order = map.affine ? 1 : map.order;
  int along = 2 * order + 1;
  memset(made, SW_NONE, (size_t)(along * along * along) * sizeof *made);
  sw_child *children = &r->children[r->first[parent]];
  sw_cell_children(&map, children);
  for (const sw_child *child = children; child < children + sw_child_count(map.shape); child++) {
    int places[SW_MAX_CELL_NODES][3];
    sw_index nodes[SW_MAX_CELL_NODES];
    for (int n = 0, count = sw_lattice_places(child->shape, order, places); n < count; n++) {
      double in_child[3];
      double in_parent[3];
      for (int i = 0; i < 3; i++)
        in_child[i] = (double)places[n][i] / order;
      sw_child_to_parent(child, in_child, in_parent);
      long slot = 0;
      for (int i = 0; i < 3; i++)
        slot = slot * along + lround(2 * order * in_parent[i]);
      if (made[slot] == SW_NONE) {
        sw_mapped_point point;
        sw_cell_map_at(&map, in_parent, &point);
        made[slot] = sw_draft_add_node(r->fine, point.x, error);
      }
      nodes[n] = made[slot];
    }
    if (!sw_draft_add_cell(r->fine, child->shape, order, nodes, cell->tag, cell->label, error))
      return false;
  }
  return true;
}

static bool add_cells(refinement *r, sw_error *error) {
  const sw_mesh *coarse = r->coarse;
  for (sw_index n = 0; n < coarse->node_count; n++)
    if (sw_draft_add_node(r->fine, coarse->nodes[n], error) == SW_NONE)
      return false;
  for (sw_index c = 0; c < coarse->cell_count; c++) {
    const sw_cell *cell = &coarse->cells[c];
    if (r->marks[c] ? !add_children(r, c, error)
                    : !sw_draft_add_cell(r->fine, cell->shape, cell->order,
                                         &coarse->cell_nodes[cell->first_node], cell->tag,
                                         cell->label, error))
      return false;
    r->first[c + 1] = r->fine->mesh->cell_count;
    r->fine->mesh->cells[r->first[c]].beyond = cell->beyond;
  }
  return true;
}

/* The first of the children from `cell` to `end` that holds a face, or SW_NONE. */
static sw_index child_holding(const refinement *r, sw_index cell, sw_index end, sw_side_map *map) {
  while (cell < end && !sw_child_take_face(&r->children[cell], map))
    cell++;
  return cell < end ? cell : SW_NONE;
}

static bool add_inner_faces(refinement *r, sw_index parent, sw_error *error) {
  for (sw_index cell = r->first[parent]; cell < r->first[parent + 1]; cell++) {
    const sw_child *child = &r->children[cell];
    for (int side = 0; side < sw_shapes[child->shape].side_count; side++) {
      sw_side_map whole = sw_side_map_whole(child->shape, side);
      sw_side_map in_parent = whole;
      in_parent.share /= 1 << (r->coarse->dimension - 1);
      sw_child_to_parent(child, whole.origin, in_parent.origin);
      for (int axis = 0; axis < 2; axis++) {
        sw_child_to_parent(child, whole.axes[axis], in_parent.axes[axis]);
        for (int i = 0; i < 3; i++)
          in_parent.axes[axis][i] -= child->ends[0][i] / 2.0;
      }
      sw_index other = child_holding(r, cell + 1, r->first[parent + 1], &in_parent);
      if (other != SW_NONE &&
          !sw_face_add(&r->faces, (sw_face_plan){{cell, other}, {whole, in_parent}, 0, SW_NONE},
                       error))
        return false;
    }
  }
  return true;
}

static sw_side_map part_of(const sw_side_map *map, const sw_child *part) {
  double corners[3][3];
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < 3; i++)
      corners[k][i] = part->ends[k][i] / 2.0;
  sw_side_map result =
      sw_side_map_part(map, (const double *[3]){corners[0], corners[1], corners[2]});
  result.share /= sw_child_count((sw_shape)map->face_shape);
  return result;
}

/* A face splits if it is a whole side of a refined cell. Otherwise it lies within one child. */
static bool carry_face(refinement *r, const sw_face *face, sw_error *error) {
  const sw_side_map *maps = r->coarse->side_maps;
  bool splits = false;
  for (int s = 0; s < sw_face_side_count(face); s++)
    splits = splits || (r->marks[face->sides[s].cell] && maps[face->sides[s].map].share == 1);
  sw_shape shape = (sw_shape)maps[face->sides[0].map].face_shape;
  sw_child parts[SW_MAX_CHILDREN];
  sw_shape_children(shape, 0, parts);
  for (int p = 0; p < (splits ? sw_child_count(shape) : 1); p++) {
    sw_face_plan plan = {
        .cells = {SW_NONE, SW_NONE}, .label = face->label, .rotation = face->rotation};
    for (int s = 0; s < sw_face_side_count(face); s++) {
      sw_index cell = face->sides[s].cell;
      plan.maps[s] =
          splits ? part_of(&maps[face->sides[s].map], &parts[p]) : maps[face->sides[s].map];
      plan.cells[s] = r->marks[cell]
                          ? child_holding(r, r->first[cell], r->first[cell + 1], &plan.maps[s])
                          : r->first[cell];
    }
    if (!sw_face_add(&r->faces, plan, error))
      return false;
  }
  return true;
}

static bool add_faces(refinement *r, sw_error *error) {
  const sw_mesh *coarse = r->coarse;
  r->faces = (sw_face_maker){.mesh = r->fine->mesh, .maps = {.key_size = sizeof(sw_side_map)}};
  bool ok = true;
  for (sw_index cell = 0; ok && cell < coarse->cell_count; cell++) {
    ok = !r->marks[cell] || add_inner_faces(r, cell, error);
    for (int64_t i = coarse->first_cell_face[cell]; ok && i < coarse->first_cell_face[cell + 1];
         i++)
      if (coarse->cell_faces[i].side == 0)
        ok = carry_face(r, &coarse->faces[coarse->cell_faces[i].face], error);
  }
  return sw_faces_finish(&r->faces, error);
}

/* Swaps what refinement leaves as it is. */
static void inherit(sw_mesh *fine, sw_mesh *coarse) {
  sw_mesh *meshes[2] = {fine, coarse};
  const sw_mesh sources[2] = {*coarse, *fine};
  for (int i = 0; i < 2; i++) {
    memcpy(meshes[i]->lower, sources[i].lower, sizeof fine->lower);
    memcpy(meshes[i]->upper, sources[i].upper, sizeof fine->upper);
    meshes[i]->layer = sources[i].layer;
    meshes[i]->outer_count = sources[i].outer_count;
    meshes[i]->rotation_count = sources[i].rotation_count;
    meshes[i]->rotations = sources[i].rotations;
    meshes[i]->group_count = sources[i].group_count;
    meshes[i]->groups = sources[i].groups;
    meshes[i]->label_count = sources[i].label_count;
    meshes[i]->labels = sources[i].labels;
  }
}

sw_mesh *sw_mesh_refine(sw_mesh *mesh, const bool *marks, sw_error *error) {
  sw_mesh *fine = NULL;
  refinement r = {.coarse = mesh, .marks = marks};
  double count = sw_refined_cell_count(mesh, marks);
  if (sw_check_cell_count(count, error)) {
    r.fine = sw_draft_create(mesh->dimension, error);
    r.first = sw_new(sw_index, mesh->cell_count + 1, error);
    r.children = sw_new(sw_child, (int64_t)count, error);
  }
  if (r.fine && r.first && r.children && add_cells(&r, error) &&
      sw_check_cells(r.fine->mesh, NULL, error) && add_faces(&r, error)) {
    fine = sw_draft_take_mesh(r.fine);
    inherit(fine, mesh);
  }
  free(r.children);
  free(r.first);
  sw_draft_free(r.fine);
  sw_mesh_free(mesh);
  return fine;
}
