#include "solver/api/array_mesh.h"

#include "kernels/mesh/draft.h"
#include "kernels/mesh/groups.h"
#include "solver/api/node_order.h"
#include "solver/api/status.h"

static sw_index node_index(const sipwave_mesh *arrays, int64_t node) {
  return node >= 0 && node < arrays->node_count ? (sw_index)node : SW_NONE;
}

static bool add_cells(sw_draft *draft, const sipwave_mesh *arrays, sw_error *error) {
  const int64_t *vertices = arrays->cell_vertices;
  for (int64_t cell = 0; cell < arrays->cell_count; cell++) {
    int count = arrays->vertex_counts ? arrays->vertex_counts[cell] : arrays->vertex_count;
    sw_shape shape = sw_shape_with(arrays->dimension, count);
    if (shape == SW_SHAPE_COUNT)
      return sw_fail(error, SW_BAD_INPUT, "cell %lld has %d vertices, which no shape in %dD has",
                     (long long)cell, count, arrays->dimension);
    sw_index nodes[SW_MAX_VERTICES];
    for (int v = 0; v < count; v++)
      nodes[v] = node_index(arrays, vertices[sw_listed_vertex(shape, v)]);
    if (!sw_draft_add_cell(draft, shape, 1, nodes, cell, 0, error))
      return false;
    vertices += count;
  }
  return true;
}

static bool mark_dirichlet_sides(sw_draft *draft, const sipwave_mesh *arrays, sw_error *error) {
  int32_t group =
      sw_mesh_add_group(draft->mesh, "dirichlet_sides", 1, arrays->dimension - 1, error);
  sw_marked_side side = {.label = sw_label_with(draft->mesh, 0, group, error)};
  for (int64_t s = 0; s < arrays->dirichlet_count && !sw_failed(error); s++) {
    const int64_t *vertices = &arrays->dirichlet_sides[SW_MAX_SIDE_VERTICES * s];
    for (int v = 0; v < SW_MAX_SIDE_VERTICES; v++) {
      side.vertices[v] = node_index(arrays, vertices[v]);
      if (side.vertices[v] == SW_NONE && (vertices[v] != -1 || v < arrays->dimension))
        return sw_fail(error, SW_BAD_INPUT, "Dirichlet side %lld has a node that the mesh lacks",
                       (long long)s);
    }
    sw_draft_mark_side(draft, &side, error);
  }
  return !sw_failed(error);
}

/* A side that matched no boundary face would silently stay Neumann. */
static bool check_dirichlet_sides(const sw_mesh *mesh, int64_t listed, sw_error *error) {
  int64_t found = 0;
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    found += face->sides[1].cell == SW_NONE && sw_label_has(mesh, face->label, SW_DIRICHLET_GROUP);
  return found == listed ||
         sw_fail(error, SW_BAD_INPUT,
                 "only %lld of the %lld Dirichlet sides are distinct sides on the boundary",
                 (long long)found, (long long)listed);
}

static bool check_sizes(const sipwave_mesh *arrays, sw_error *error) {
  if (arrays->dimension < 1 || arrays->dimension > 3)
    return sw_fail(error, SW_BAD_INPUT, "`dimension` is %d, but must be 1, 2 or 3",
                   arrays->dimension);
  if (arrays->cell_count < 1 || arrays->node_count < 1 || arrays->node_count > INT32_MAX ||
      arrays->dirichlet_count < 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "`cell_count`, `node_count` or `dirichlet_count` is out of range");
  return sw_api_given(arrays->nodes, "nodes", error) &&
         sw_api_given(arrays->cell_vertices, "cell_vertices", error) &&
         (!arrays->dirichlet_count ||
          sw_api_given(arrays->dirichlet_sides, "dirichlet_sides", error)) &&
         sw_check_cell_count((double)arrays->cell_count, error);
}

sw_mesh *sw_array_mesh(const sipwave_mesh *arrays, sw_error *error) {
  sw_draft *draft = check_sizes(arrays, error) ? sw_draft_create(arrays->dimension, error) : NULL;
  if (!draft)
    return NULL;
  for (int axis = 0; axis < arrays->dimension; axis++)
    draft->periodic[axis] = arrays->periodic[axis] != 0;
  for (int64_t node = 0; node < arrays->node_count && !sw_failed(error); node++)
    sw_draft_add_node(draft, &arrays->nodes[node * arrays->dimension], error);
  if (sw_failed(error) || !add_cells(draft, arrays, error) ||
      !mark_dirichlet_sides(draft, arrays, error)) {
    sw_draft_free(draft);
    return NULL;
  }
  sw_mesh *mesh = sw_mesh_build(draft, NULL, error);
  if (!mesh || check_dirichlet_sides(mesh, arrays->dirichlet_count, error))
    return mesh;
  sw_mesh_free(mesh);
  return NULL;
}
