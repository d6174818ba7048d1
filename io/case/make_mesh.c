#include "io/case/make_mesh.h"

#include "io/case/assignment.h"
#include "io/case/refinement.h"
#include "io/mesh/gmsh.h"
#include "kernels/mesh/box.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/partition.h"
#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static sw_draft *draft_of(const sw_case *spec, const sw_observer *observer, sw_error *error) {
  const sw_case_mesh *asked = &spec->mesh;
  if (asked->file)
    return sw_gmsh_draft(asked->file, asked->periodic_from_file, observer, error);
  sw_box box = {.shape = asked->box.shape};
  memcpy(box.lower, asked->box.lower, sizeof box.lower);
  memcpy(box.upper, asked->box.upper, sizeof box.upper);
  memcpy(box.cells, spec->model.mesh.blocks, sizeof box.cells);
  sw_draft *draft = sw_box_draft(&box, error);
  sw_error_prefix(error, "%s: mesh.box: ", asked->place);
  return draft;
}

static sw_mesh *whole_mesh(const sw_case *spec, const sw_observer *observer, sw_error *error) {
  const sw_case_mesh *asked = &spec->mesh;
  sw_draft *draft = draft_of(spec, observer, error);
  if (!draft)
    return NULL;
  sw_draft_scale(draft, asked->scale);
  memcpy(draft->periodic, asked->periodic, sizeof draft->periodic);
  sw_mesh *mesh = sw_mesh_build(draft, observer, error);
  sw_error_prefix(error, "%s: ", asked->file ? asked->file : asked->place);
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
  sw_mesh_outline outline = {.shape = mesh->box.shape,
                             .lowest_degree =
                                 spec->model.open & SW_OPEN_DEGREE ? 1 : spec->model.degree,
                             .dimension = mesh->box.dimension,
                             .regular = !mesh->file && mesh->refine_count == 0,
                             .scaled = mesh->scale != 1,
                             .place = mesh->place};
  for (int k = 0; k < spec->degree_count; k++)
    if (spec->degrees[k].value > 0)
      outline.lowest_degree = (int)fmin(outline.lowest_degree, spec->degrees[k].value);
  if (!mesh->file)
    outline.cells = outline.shape == SW_PYRAMID ? 6 : 1 / sw_shapes[outline.shape].measure;
  for (int i = 0; !mesh->file && i < mesh->box.dimension; i++)
    outline.cells *= (double)mesh->box.cells[i];
  for (int i = 0; i < 3; i++) {
    outline.extent[i] = mesh->scale * (mesh->box.upper[i] - mesh->box.lower[i]);
    outline.blocks[i] = mesh->box.cells[i];
  }
  return outline;
}
