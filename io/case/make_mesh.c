#include "io/case/make_mesh.h"

#include "io/case/assignment.h"
#include "io/case/refinement.h"
#include "io/case/surfaces.h"
#include "io/mesh/gmsh.h"
#include "kernels/mesh/box.h"
#include "kernels/mesh/extrude.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/partition.h"
#include "kernels/mesh/split.h"
#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Scaled. */
static sw_draft *draft_of(const sw_case *spec, const sw_observer *observer, sw_error *error) {
  const sw_case_mesh *asked = &spec->mesh;
  sw_box box = {.shape = asked->box.shape};
  bool layered = asked->box.surface_count > 0;
  for (int i = 0; i < 3; i++) {
    box.lower[i] = (layered ? asked->scale : 1) * asked->box.lower[i];
    box.upper[i] = (layered ? asked->scale : 1) * asked->box.upper[i];
    box.cells[i] = spec->model.mesh.blocks[i];
  }
  if (layered)
    return sw_case_layered_draft(asked, &box, observer, error);
  sw_draft *draft = asked->given ? sw_draft_copy(asked->given, error)
                    : asked->file
                        ? sw_gmsh_draft(asked->file, asked->periodic_from_file, observer, error)
                        : sw_box_draft(&box, error);
  if (sw_case_mesh_is_box(asked))
    sw_error_prefix(error, "%s: mesh.box: ", asked->place);
  if (draft)
    sw_draft_scale(draft, asked->scale);
  return draft;
}

/* By group, those of faces that `boundaries` names. */
static bool *listed_groups(const sw_case *spec, const sw_mesh *mesh, sw_pool *pool,
                           sw_error *error) {
  const sw_node *section = sw_node_child(spec->document, "boundaries");
  bool *listed = sw_pool_new(pool, bool, mesh->group_count + 1, error);
  for (const sw_node *entry = section && listed ? section->first : NULL; entry; entry = entry->next)
    for (int g = 0; g < mesh->group_count; g++)
      listed[g] |= mesh->groups[g].dimension == mesh->dimension - 1 &&
                   sw_key_names_group(entry->key, mesh, g);
  return listed;
}

/* An interior face with a condition takes it on both of its sides. */
static bool split_listed_faces(sw_mesh *mesh, const bool *listed, int32_t count, sw_pool *pool,
                               sw_error *error) {
  bool *labels = sw_pool_new(pool, bool, mesh->label_count, error), any = false;
  for (int32_t label = 0; labels && label < mesh->label_count; label++)
    for (int k = 0; k < mesh->labels[label].count; k++)
      labels[label] |=
          mesh->labels[label].groups[k] < count && listed[mesh->labels[label].groups[k]];
  for (const sw_face *face = mesh->faces; labels && face < mesh->faces + mesh->face_count; face++)
    any |= labels[face->label] && sw_face_side_count(face) == 2;
  return labels && (!any || sw_mesh_split(mesh, labels, error));
}

/* Takes over both. */
static sw_mesh *with_layer(const sw_case *spec, sw_draft *draft, sw_mesh *inner, sw_pool *pool,
                           sw_error *error) {
  sw_assignment boundaries;
  bool *open = inner && draft ? sw_pool_new(pool, bool, inner->label_count, error) : NULL;
  if (open && sw_assign(sw_node_child(spec->document, "boundaries"), inner, inner->dimension - 1,
                        pool, &boundaries, error)) {
    for (int32_t label = 0; label < inner->label_count; label++)
      open[label] =
          boundaries.chosen[label] != SW_NONE && spec->boundaries[boundaries.chosen[label]].open;
    return sw_mesh_extrude(draft, inner, open, &spec->model.layer, error);
  }
  sw_draft_free(draft);
  sw_mesh_free(inner);
  return NULL;
}

/* Takes over the draft. */
static sw_mesh *build(const sw_case *spec, sw_draft *draft, const bool *listed, sw_pool *pool,
                      const sw_observer *observer, sw_error *error) {
  memcpy(draft->periodic, spec->mesh.periodic, sizeof draft->periodic);
  int32_t count = draft->kept_count = draft->mesh->group_count;
  draft->kept_apart = listed;
  sw_draft *outer = spec->model.layer.cells > 0 ? sw_draft_copy(draft, error) : NULL;
  sw_mesh *mesh = sw_mesh_build(draft, observer, error);
  if (spec->model.layer.cells > 0)
    mesh = with_layer(spec, outer, mesh, pool, error);
  if (!mesh || split_listed_faces(mesh, listed, count, pool, error))
    return mesh;
  sw_mesh_free(mesh);
  return NULL;
}

static sw_mesh *whole_mesh(const sw_case *spec, const sw_observer *observer, sw_error *error) {
  const sw_case_mesh *asked = &spec->mesh;
  sw_draft *draft = asked->kept ? *asked->kept : NULL;
  draft = draft ? draft : draft_of(spec, observer, error);
  if (asked->kept)
    *asked->kept = asked->file && spec->model.layer.cells == 0 ? sw_draft_copy(draft, error) : NULL;
  sw_pool *pool = draft ? sw_pool_create(error) : NULL;
  const bool *listed = pool ? listed_groups(spec, draft->mesh, pool, error) : NULL;
  sw_mesh *mesh = NULL;
  if (listed) {
    mesh = build(spec, draft, listed, pool, observer, error);
    sw_error_prefix(error, "%s: ", asked->file ? asked->file : asked->place);
  } else {
    sw_draft_free(draft);
  }
  sw_pool_free(pool);
  return sw_refine_as_asked(mesh, asked, observer, error);
}

static double *costs_of(const sw_mesh *mesh, const sw_case *spec, sw_error *error) {
  sw_assignment degrees;
  sw_pool *pool = sw_pool_create(error);
  double *costs = NULL;
  if (pool && sw_assign(sw_node_child(spec->document, "degree"), mesh, mesh->dimension, pool,
                        &degrees, error))
    costs = sw_new(double, mesh->cell_count, error);
  for (sw_index cell = 0; costs && cell < mesh->cell_count; cell++) {
    int degree = (int)spec->degrees[degrees.chosen[mesh->cells[cell].label]].value;
    costs[cell] = sw_shape_cost(mesh, cell, degree > 0 ? degree : spec->model.degree);
  }
  sw_pool_free(pool);
  return costs;
}

sw_mesh *sw_case_make_mesh(const void *context, const sw_comm *comm, const sw_observer *observer,
                           sw_error *error) {
  const sw_case *spec = context;
  sw_progress(observer, "mesh", 0);
  sw_mesh *whole = sw_comm_rank(comm) == 0 ? whole_mesh(spec, observer, error) : NULL;
  double *costs = whole && sw_comm_size(comm) > 1 ? costs_of(whole, spec, error) : NULL;
  sw_mesh *mesh = NULL;
  if (sw_comm_agree(comm, error))
    mesh = sw_mesh_distribute(whole, (sw_cell_loads){.costs = costs}, comm, error);
  else
    sw_mesh_free(whole);
  free(costs);
  return mesh;
}

sw_mesh_outline sw_case_outline_mesh(const sw_case *spec) {
  const sw_case_mesh *mesh = &spec->mesh;
  bool box = sw_case_mesh_is_box(mesh);
  sw_mesh_outline outline = {
      .shape = mesh->box.shape,
      .lowest_degree = spec->model.open & SW_OPEN_DEGREE ? 1 : spec->model.degree,
      .dimension = mesh->box.dimension,
      .regular = box && mesh->refine_count == 0 && mesh->box.surface_count == 0,
      .scaled = mesh->scale != 1,
      .place = mesh->place};
  for (int k = 0; k < spec->degree_count; k++)
    if (spec->degrees[k].value > 0)
      outline.lowest_degree = (int)fmin(outline.lowest_degree, spec->degrees[k].value);
  if (box)
    outline.cells = outline.shape == SW_PYRAMID ? 6 : 1 / sw_shapes[outline.shape].measure;
  for (int i = 0; box && i < mesh->box.dimension; i++)
    outline.cells *= (double)mesh->box.cells[i];
  for (int i = 0; i < 3; i++) {
    outline.extent[i] = mesh->scale * (mesh->box.upper[i] - mesh->box.lower[i]);
    outline.blocks[i] = mesh->box.cells[i];
  }
  return outline;
}
