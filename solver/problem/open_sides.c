#include "solver/problem/open_sides.h"

#include "kernels/mesh/extrude.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/lattice.h"
#include "kernels/physics/waves.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WAITING = -1, REFUSED = -2, MOST_TRIES = 16 };

/* Open faces that meet at less than 40° belong to one curved surface. */
static const double curved = 0.77;

typedef struct {
  sw_index cell;
  int cell_side;
  int side; /* of the layer; or one of the above */
  double centre[3], normal[3], height, area;
} open_face;

typedef struct {
  const sw_mesh *mesh;
  sw_open_layer *layer;
  open_face *faces;
  int64_t count;
  unsigned axes; /* of the frame, that are fixed */
} finder;

/* Those that are open, or the other boundary faces. */
static void list_faces(finder *f, const bool *open, bool wanted, sw_error *error) {
  const sw_mesh *mesh = f->mesh;
  int64_t capacity = 0;
  sw_reserve(&f->faces, &capacity, 1, sizeof(open_face), error);
  for (int64_t k = 0; k < mesh->first_cell_face[mesh->owned_count]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    if (sw_face_side_count(face) == 2 || open[face->label] != wanted ||
        !sw_reserve(&f->faces, &capacity, f->count + 1, sizeof(open_face), error))
      continue;
    open_face *own = &f->faces[f->count++];
    *own = (open_face){face->sides[0].cell, mesh->side_maps[face->sides[0].map].side, WAITING,
                       .area = 0};
    sw_cell_map map;
    sw_mapped_point centre;
    sw_cell_map_init(&map, mesh, own->cell);
    own->height = sw_side_centre(&map, own->cell_side, &centre, own->normal);
    own->area = fabs(centre.determinant) / own->height;
    memcpy(own->centre, centre.x, sizeof own->centre);
  }
}

/* Puts a side with this normal into a copy of the layer. False if it does not fit the frame. */
static bool fit_frame(const finder *f, const double normal[3], sw_open_layer *trial, int *side) {
  int free_axis = SW_NONE, axis = SW_NONE;
  *trial = *f->layer;
  for (int i = 0; i < f->mesh->dimension; i++) {
    double cosine = fabs(cblas_ddot(3, trial->frame[i], 1, normal, 1));
    if (!(f->axes >> i & 1))
      free_axis = free_axis == SW_NONE || fabs(normal[i]) > fabs(normal[free_axis]) ? i : free_axis;
    else if (cosine > 0.5)
      axis = i;
    else if (cosine > 1e-4)
      return false;
  }
  if (axis == SW_NONE && free_axis == SW_NONE)
    return false;
  if (axis == SW_NONE) {
    double *own = trial->frame[axis = free_axis];
    for (int i = 0; i < 3; i++)
      own[i] = (normal[axis] < 0 ? -normal[i] : normal[i]) + 0.0;
  }
  *side = 2 * axis + (cblas_ddot(3, trial->frame[axis], 1, normal, 1) > 0);
  return !(trial->sides >> *side & 1);
}

static bool touches(const finder *f, const open_face *face, const sw_open_layer *trial, int side) {
  const sw_shape_side *own = &sw_shapes[f->mesh->cells[face->cell].shape].sides[face->cell_side];
  for (int k = 0; k < sw_shapes[own->shape].vertex_count; k++)
    if (sw_layer_depth(trial, side,
                       f->mesh->nodes[sw_cell_vertex(f->mesh, face->cell, own->vertices[k])]) >=
        -trial->slack)
      return true;
  return false;
}

/* Collective. Takes the plane with this normal that the mesh ends at, if it is a flat open side. */
static void try_side(finder *f, const double normal[3]) {
  const sw_mesh *mesh = f->mesh;
  sw_open_layer trial;
  int side = 0;
  if (!fit_frame(f, normal, &trial, &side))
    return;
  double furthest = -INFINITY;
  trial.planes[side] = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    for (int n = sw_basis_size(mesh->cells[cell].shape, mesh->cells[cell].order) - 1; n >= 0; n--)
      furthest =
          fmax(furthest,
               sw_layer_depth(&trial, side,
                              mesh->nodes[mesh->cell_nodes[mesh->cells[cell].first_node + n]]));
  sw_comm_reduce(mesh->comm, SW_MAX, &furthest, 1);
  trial.planes[side] = side % 2 ? furthest : -furthest;
  int64_t counts[2] = {0, 0}; /* in the plane, and bending away from it */
  for (open_face *face = f->faces; face < f->faces + f->count; face++)
    if (cblas_ddot(3, face->normal, 1, normal, 1) > curved && touches(f, face, &trial, side)) {
      bool inside = sw_side_lies_in(mesh, face->cell, face->cell_side, &trial, side);
      counts[!inside]++;
      face->side = inside ? side : face->side;
    }
  sw_comm_reduce_integers(mesh->comm, SW_SUM, counts, 2);
  if (counts[0] > 0 && counts[1] == 0) {
    *f->layer = trial;
    f->layer->sides |= 1U << side;
    f->axes |= 1U << side / 2;
  }
  for (int64_t k = 0; counts[1] > 0 && k < f->count; k++)
    f->faces[k].side = f->faces[k].side == side ? REFUSED : f->faces[k].side;
}

/* Collective. The largest face that has no side yet, or that has none at all; its area is 0 if
 * there is none. */
static open_face largest_face(const finder *f, bool waiting) {
  open_face largest = {0};
  double score = 0;
  for (int64_t k = 0; k < f->count; k++) {
    const open_face *face = &f->faces[k];
    /* Ties go the same way on any number of ranks. */
    double own = face->area * (1 + 1e-6 / (1 + (double)f->mesh->cells[face->cell].global) +
                               1e-13 * face->cell_side);
    if ((waiting ? face->side == WAITING : face->side < 0) && own > score) {
      largest = *face;
      score = own;
    }
  }
  sw_comm_take_largest(f->mesh->comm, &score, &largest, sizeof largest);
  return largest;
}

static void complete_frame(finder *f) {
  double(*frame)[3] = f->layer->frame;
  for (int pass = 0, done = 0; pass < 2; pass++)
    for (int axis = 0; axis < 3; axis++) {
      if ((f->axes >> axis & 1) == (unsigned)pass)
        continue;
      for (int other = 0; pass == 1 && other < 3; other++)
        if (done >> other & 1)
          cblas_daxpy(3, -cblas_ddot(3, frame[axis], 1, frame[other], 1), frame[other], 1,
                      frame[axis], 1);
      cblas_dscal(3, 1 / cblas_dnrm2(3, frame[axis], 1), frame[axis], 1);
      done |= 1 << axis;
    }
}

static void find_planes(finder *f) {
  for (int side = 0; side < 2 * f->mesh->dimension; side++) {
    double normal[3] = {0};
    normal[side / 2] = side % 2 ? 1 : -1;
    try_side(f, normal);
  }
  for (int round = 0; round < MOST_TRIES; round++) {
    open_face largest = largest_face(f, true);
    if (largest.area == 0)
      break;
    try_side(f, largest.normal);
    for (open_face *face = f->faces; face < f->faces + f->count; face++)
      if (face->side == WAITING && cblas_ddot(3, face->normal, 1, largest.normal, 1) > 0.999)
        face->side = REFUSED;
  }
  complete_frame(f);
}

/* Collective. Whether some open side lies between two walls, or periodic sides. Such a duct can
 * trap a mode just below a cutoff, whose tail comes back from a matched layer with its phase
 * turned, and feeds it. */
static bool is_duct(const sw_mesh *mesh, sw_open_layer *layer, const bool *open, sw_error *error) {
  finder f = {mesh, layer, .count = 0};
  int64_t facing[6][6] = {{0}}; /* by open side: a wall meets it that faces as another side does */
  list_faces(&f, open, false, error);
  for (int64_t k = 0; k < f.count; k++)
    for (int side = 0; side < 6; side++)
      for (int axis = 0;
           layer->sides >> side & 1 && axis < 3 && touches(&f, &f.faces[k], layer, side); axis++) {
        double cosine = cblas_ddot(3, f.faces[k].normal, 1, layer->frame[axis], 1);
        facing[side][2 * axis + (cosine > 0)] |= axis != side / 2 && fabs(cosine) > curved;
      }
  free(f.faces);
  sw_comm_reduce_integers(mesh->comm, SW_MAX, facing[0], 6 * 6);
  bool duct = false;
  for (int side = 0; side < 6; side++)
    for (int axis = 0; axis < mesh->dimension; axis++)
      duct |=
          !(layer->sides >> 2 * axis & 3) || (facing[side][2 * axis] && facing[side][2 * axis + 1]);
  return duct;
}

/* The largest of each over the faces. */
enum {
  SLOWNESS,
  FASTEST,
  THINNESS,
  LOWNESS,
  HIGHEST_DEGREE,
  DEFAULT_DEGREE,
  POLES,
  BENT,
  VARIES,
  FOUR_SIDED,
  DUCT,
  FINDINGS
};

static void find(double *findings, int which, double value) {
  findings[which] = fmax(findings[which], value);
}

static void visit_point(const sw_medium *medium, int dimension, int32_t label, const double x[3],
                        double *direct, double *findings, sw_error *error) {
  sw_material material;
  sw_pole poles[SW_MAX_POLES];
  int count = 0;
  double slowest = 0, fastest = 0;
  if (!medium->at(medium->context, label, x, &material, error) ||
      (medium->poles && !medium->poles(medium->context, label, x, poles, &count, error)))
    return;
  sw_material_speeds(&material, dimension, medium->components, &slowest, &fastest);
  find(findings, SLOWNESS, slowest > 0 ? 1 / slowest : 0);
  find(findings, FASTEST, fastest);
  find(findings, VARIES, *direct != 0 && *direct != material.direct);
  *direct = material.direct;
  for (int k = 0; k < count; k++)
    find(findings, POLES, poles[k].weight > 0);
}

static void visit_face(const sw_mesh *mesh, const sw_binding *binding, const open_face *face,
                       double *findings, sw_error *error) {
  const sw_medium *medium = &binding->medium;
  int32_t label = mesh->cells[face->cell].label;
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, face->cell);
  sw_side_map whole = sw_side_map_whole(map.shape, face->cell_side);
  const double *middle = sw_shapes[whole.face_shape].centre;
  double points[SW_MAX_CELL_NODES][3], centre[3], direct = 0;
  sw_mapped_point at_centre, point;
  sw_side_map_at(&whole, middle, centre);
  sw_cell_map_at(&map, centre, &at_centre);
  for (int k = sw_shape_lattice((sw_shape)whole.face_shape, 4, points) - 1; k >= 0; k--) {
    double reference[3], straight[3];
    for (int r = 0; r < 3; r++)
      points[k][r] += 0.02 * (middle[r] - points[k][r]);
    sw_side_map_at(&whole, points[k], reference);
    for (int i = 0; i < 3; i++)
      straight[i] = at_centre.x[i] + cblas_ddot(3, at_centre.jacobian[i], 1, reference, 1) -
                    cblas_ddot(3, at_centre.jacobian[i], 1, centre, 1);
    sw_cell_map_at(&map, reference, &point);
    find(findings, BENT,
         sw_distance(point.x, straight) > 1e-6 * face->height + sw_rounding_at(point.x));
    cblas_daxpy(3, -1e-6 * face->height, face->normal, 1, point.x, 1);
    if (k == 0 || medium->varies(medium->context, label))
      visit_point(medium, mesh->dimension, label, point.x, &direct, findings, error);
  }
  int degree = binding->degrees[label];
  find(findings, THINNESS, 1 / face->height);
  find(findings, degree > 0 ? LOWNESS : DEFAULT_DEGREE, degree > 0 ? 1.0 / degree : 1);
  find(findings, HIGHEST_DEGREE, degree);
  find(findings, FOUR_SIDED, !sw_shapes[map.shape].simplex);
}

static const char *against_matched(const sw_model *model, const sw_mesh *mesh,
                                   const double *findings) {
  for (int k = 0; k < model->wall_count; k++)
    if (model->walls[k]->admittance.count > 0)
      return "walls with bands";
  if (findings[POLES] > 0)
    return "poles on an open side";
  if (model->time.scheme->depth > 0)
    return "the scheme lax-wendroff";
  if (model->physics->field != SW_VECTOR_FIELD)
    return NULL;
  if (findings[FOUR_SIDED] > 0 || mesh->rotation_count > 0)
    return mesh->rotation_count > 0 ? "sides that are periodic by rotation"
                                    : "cells other than simplices on an open side";
  if (findings[BENT] > 0 || findings[VARIES] > 0)
    return findings[BENT] > 0 ? "curved edges in an open side"
                              : "a permeability that varies within an open face";
  bool mixed = findings[HIGHEST_DEGREE] > 0 &&
               (findings[HIGHEST_DEGREE] * findings[LOWNESS] > 1.01 ||
                (findings[DEFAULT_DEGREE] > 0 &&
                 (model->open & SW_OPEN_DEGREE || model->degree != (int)findings[HIGHEST_DEGREE])));
  return mixed ? "several degrees on the open sides" : NULL;
}

static bool conclude(const sw_model *model, const sw_mesh *mesh, const double *findings,
                     sw_open_sides *found, sw_error *error) {
  sw_open_layer *layer = &found->layer;
  found->slowest = 1 / findings[SLOWNESS];
  found->fastest = findings[FASTEST];
  found->thinnest = 1 / findings[THINNESS];
  found->lowest_degree = findings[LOWNESS] > 0 ? (int)lround(1 / findings[LOWNESS]) : 0;
  found->default_degree = findings[DEFAULT_DEGREE] > 0;
  layer->simplices =
      model->physics->against_four_sides && findings[FOUR_SIDED] == 0 && mesh->rotation_count == 0;
  const char *against = model->physics->matched ? against_matched(model, mesh, findings)
                                                : "this physics, in which it can blow up";
  for (int axis = 0; !against && findings[DUCT] > 0 && axis < mesh->dimension; axis++)
    if (layer->sides & ~(3U << 2 * axis) || !sw_layer_is_aligned(layer))
      found->duct_width = fmax(found->duct_width, mesh->upper[axis] - mesh->lower[axis]);
  if (found->duct_width > 0 && model->open_sides.kind != SW_MATCHED_LAYER)
    against = "a duct, whose trapped modes it could feed";
  layer->kind = against || model->open_sides.kind == SW_STRETCHED_LAYER ? SW_STRETCHED_LAYER
                                                                        : SW_MATCHED_LAYER;
  found->against_matched = model->physics->matched ? against : NULL;
  return !against || model->open_sides.kind != SW_MATCHED_LAYER ||
         sw_fail(
             error, SW_BAD_INPUT,
             "%s: open.layer: a matched layer cannot take %s. Leave it out, or make it `stretched`",
             model->open_sides.place, against);
}

bool sw_find_open_sides(const sw_model *model, const sw_mesh *mesh, const sw_binding *binding,
                        sw_open_sides *found, sw_error *error) {
  *found = (sw_open_sides){.layer.frame = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (!binding->open)
    return true;
  finder f = {mesh, &found->layer, .count = 0};
  found->layer.slack = 2e-6 * sw_distance(mesh->lower, mesh->upper) + sw_rounding_at(mesh->lower) +
                       sw_rounding_at(mesh->upper);
  list_faces(&f, binding->open, true, error);
  find_planes(&f);
  double findings[FINDINGS] = {0};
  for (int64_t k = 0; k < f.count && !sw_failed(error); k++)
    if (f.faces[k].side >= 0)
      visit_face(mesh, binding, &f.faces[k], findings, error);
    else
      found->absorbing_faces++;
  sw_comm_reduce(mesh->comm, SW_MAX, findings, FINDINGS);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &found->absorbing_faces, 1);
  open_face largest = largest_face(&f, false);
  memcpy(found->absorbing_place, largest.centre, sizeof largest.centre);
  free(f.faces);
  findings[DUCT] = is_duct(mesh, &found->layer, binding->open, error);
  if (findings[FASTEST] == 0)
    found->layer.sides = 0;
  return sw_comm_agree(mesh->comm, error) &&
         (!found->layer.sides || conclude(model, mesh, findings, found, error));
}
