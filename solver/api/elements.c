#include "solver/api/elements.h"

#include "kernels/mesh/geometry.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/repeats.h"
#include "kernels/support/memory.h"
#include "solver/api/node_order.h"
#include "solver/api/status.h"

#include <math.h>
#include <stdlib.h>

/* Of the mesh's size: enough for coordinates with six digits. */
static const double FLATNESS = 2e-6;

typedef struct {
  const sipwave_elements *given;
  int dimension;
  int last_number; /* of a group; one without gets the next */
  int64_t count;   /* of elements */
  int32_t *labels; /* [count] */
  sw_repeats repeats;
  sw_draft *draft;
} assembly;

static bool check_block(const sipwave_elements *given, int number, sw_error *error) {
  const sipwave_block *block = &given->blocks[number];
  if (!sw_node_order_find(&(sw_node_order){0}, block->dimension, block->nodes_each, false))
    return sw_fail(error, SW_BAD_INPUT,
                   "block %d has %dD elements of %d nodes, but arrays take orders 1 and 2: save "
                   "the mesh in Gmsh's format, and name that file",
                   number, block->dimension, block->nodes_each);
  if (block->count < 0 || block->count > INT32_MAX)
    return sw_fail(error, SW_BAD_INPUT, "the `count` of block %d is out of range", number);
  if (block->count > 0 && !sw_api_given(block->nodes, "nodes", error))
    return false;
  for (int64_t k = 0; k < block->count * block->nodes_each; k++)
    if (block->nodes[k] < 0 || block->nodes[k] >= given->node_count)
      return sw_fail(error, SW_BAD_INPUT,
                     "element %lld of block %d has the node %lld, but they run from 0 to %lld",
                     (long long)(k / block->nodes_each), number, (long long)block->nodes[k],
                     (long long)given->node_count - 1);
  return true;
}

static bool survey(assembly *all, sw_error *error) {
  const sipwave_elements *given = all->given;
  if (given->node_count < 1 || given->node_count > INT32_MAX || given->block_count < 1 ||
      given->group_count < 0)
    return sw_fail(error, SW_BAD_INPUT, "it needs nodes and cells");
  if (!sw_api_given(given->nodes, "nodes", error) ||
      !sw_api_given(given->blocks, "blocks", error) ||
      (given->group_count > 0 && !sw_api_given(given->groups, "groups", error)))
    return false;
  for (int b = 0; b < given->block_count && check_block(given, b, error); b++) {
    all->count += given->blocks[b].count;
    if (given->blocks[b].count > 0 && given->blocks[b].dimension > all->dimension)
      all->dimension = given->blocks[b].dimension;
  }
  if (all->dimension == 0)
    return sw_fail(error, SW_BAD_INPUT, "it has no cells");
  if (given->coordinates < all->dimension || given->coordinates > 3)
    return sw_fail(error, SW_BAD_INPUT, "its cells are %dD, but a node has %d coordinates",
                   all->dimension, given->coordinates);
  return !sw_failed(error);
}

static bool add_nodes(assembly *all, sw_error *error) {
  const sipwave_elements *given = all->given;
  double size = 0, stray = 0;
  for (int64_t node = 0; node < given->node_count && !sw_failed(error); node++) {
    const double *x = &given->nodes[node * given->coordinates];
    for (int i = 0; i < given->coordinates; i++) {
      double *extent = i < all->dimension ? &size : &stray;
      *extent = fmax(*extent, fabs(x[i] - given->nodes[i]));
      if (!isfinite(x[i]))
        return sw_fail(error, SW_BAD_INPUT, "node %lld is not finite", (long long)node);
    }
    sw_draft_add_node(all->draft, x, error);
  }
  return stray <= FLATNESS * size ||
         sw_fail(error, SW_BAD_INPUT,
                 "its cells are %dD, but its nodes do not %s: give only "
                 "the coordinates that count, or add the cells that it lacks",
                 all->dimension, all->dimension == 2 ? "have one z" : "lie along x");
}

static int dimension_of(const sipwave_elements *given, int64_t element) {
  const sipwave_block *block = given->blocks;
  for (; element >= block->count; block++)
    element -= block->count;
  return block->dimension;
}

/* It becomes one group for each dimension that its elements have. */
static bool add_group(assembly *all, int number, sw_error *error) {
  const sipwave_group *group = &all->given->groups[number];
  sw_mesh *mesh = all->draft->mesh;
  int32_t made[4] = {SW_NONE, SW_NONE, SW_NONE, SW_NONE};
  if (group->number < 0 || (group->number == 0 && !(group->name && *group->name)))
    return sw_fail(error, SW_BAD_INPUT, "group %d needs a name or a positive number", number);
  int own = group->number > 0 ? group->number : ++all->last_number;
  if (group->count > 0 && !sw_api_given(group->elements, "elements", error))
    return false;
  for (int64_t k = 0; k < group->count && !sw_failed(error); k++) {
    int64_t element = group->elements[k];
    if (element < 0 || element >= all->count)
      return sw_fail(error, SW_BAD_INPUT,
                     "group %d has the element %lld, but they run from 0 to %lld", number,
                     (long long)element, (long long)all->count - 1);
    int dimension = dimension_of(all->given, element);
    if (made[dimension] == SW_NONE)
      made[dimension] = sw_mesh_add_group(mesh, group->name && *group->name ? group->name : NULL,
                                          own, dimension, error);
    all->labels[element] = sw_label_with(mesh, all->labels[element], made[dimension], error);
  }
  return !sw_failed(error);
}

/* The mean of some of an element's vertices. */
static void amid(const sw_mesh *mesh, const int64_t *nodes, unsigned span, double x[3]) {
  for (int i = 0; i < 3; i++) {
    x[i] = 0;
    for (int v = 0; v < SW_MAX_VERTICES; v++)
      x[i] += span >> v & 1 ? mesh->nodes[nodes[v]][i] / __builtin_popcount(span) : 0;
  }
}

/* In the wrong order, nodes lie on other edges than their own, which is much further off. */
static sw_node_order order_of(const sw_mesh *mesh, const sipwave_block *block) {
  sw_node_order orders[2];
  double off[2] = {0};
  for (int vtk = 0; vtk < 2; vtk++) {
    sw_node_order_find(&orders[vtk], block->dimension, block->nodes_each, vtk);
    for (int64_t k = 0; orders[vtk].order == 2 && k < block->count * block->nodes_each; k++) {
      int n = (int)(k % block->nodes_each);
      double straight[3];
      amid(mesh, &block->nodes[k - n], orders[vtk].spans[n], straight);
      off[vtk] += sw_distance(straight, mesh->nodes[block->nodes[k]]);
    }
  }
  return orders[off[1] < off[0]];
}

/* An element may lack the middles of its quadrilaterals and of itself: its edges then place them.
 */
static sw_index node_amid(sw_draft *draft, const sw_node_order *order, const int64_t *nodes,
                          unsigned span, sw_error *error) {
  for (int n = 0; n < order->count; n++)
    if (order->spans[n] == span)
      return (sw_index)nodes[n];
  double x[3], chord[3], share = 2.0 / __builtin_popcount(span);
  amid(draft->mesh, nodes, span, x);
  for (int n = 0; n < order->count; n++) {
    amid(draft->mesh, nodes, order->spans[n], chord);
    for (int i = 0; i < 3 && (order->spans[n] & ~span) == 0; i++)
      x[i] += share * (draft->mesh->nodes[nodes[n]][i] - chord[i]);
  }
  return sw_draft_add_node(draft, x, error);
}

static void add_element(assembly *all, const sw_node_order *order, const int64_t *given,
                        int64_t number, sw_error *error) {
  const sw_shape_info *shape = &sw_shapes[order->shape];
  int32_t label = all->labels[number];
  sw_index nodes[SW_MAX_LISTED_NODES] = {SW_NONE, SW_NONE, SW_NONE, SW_NONE};
  for (int v = 0; v < shape->vertex_count; v++)
    nodes[v] = (sw_index)given[v];
  if (shape->dimension == all->dimension - 1 && label != 0)
    sw_draft_mark_side(all->draft,
                       &(sw_marked_side){{nodes[0], nodes[1], nodes[2], nodes[3]}, label}, error);
  if (shape->dimension < all->dimension ||
      (label != 0 &&
       sw_merge_repeat(&all->repeats, all->draft->mesh, order->shape, nodes, label, error)))
    return;
  for (int n = 0; n < order->lattice_count; n++)
    nodes[n] = node_amid(all->draft, order, given, order->lattice[n], error);
  sw_draft_add_cell(all->draft, order->shape, order->order, nodes, number, label, error);
}

static bool assemble(assembly *all, sw_error *error) {
  const sipwave_elements *given = all->given;
  all->draft = sw_draft_create(all->dimension, error);
  all->labels = sw_new(int32_t, all->count, error);
  if (!all->draft || !all->labels || !add_nodes(all, error))
    return false;
  for (int g = 0; g < given->group_count; g++)
    all->last_number =
        (int)fmin(fmax(all->last_number, given->groups[g].number), INT32_MAX - given->group_count);
  for (int g = 0; g < given->group_count && !sw_failed(error); g++)
    add_group(all, g, error);
  int64_t number = 0;
  for (const sipwave_block *block = given->blocks; block < given->blocks + given->block_count;
       block++) {
    sw_node_order order = order_of(all->draft->mesh, block);
    for (int64_t k = 0; k < block->count && !sw_failed(error); k++)
      add_element(all, &order, &block->nodes[k * block->nodes_each], number++, error);
  }
  return !sw_failed(error);
}

sw_draft *sw_elements_draft(const sipwave_elements *given, sw_error *error) {
  assembly all = {.given = given};
  if (!survey(&all, error) || !assemble(&all, error)) {
    sw_error_prefix(error, "the mesh '%s': ", sw_excerpt(given->name).text);
    sw_draft_free(all.draft);
    all.draft = NULL;
  }
  sw_repeats_clear(&all.repeats);
  free(all.labels);
  return all.draft;
}
