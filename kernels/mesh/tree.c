#include "kernels/mesh/tree.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>

enum { LEAF_SIZE = 8 };

sw_bounds sw_bounds_at(const double x[3]) {
  return (sw_bounds){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
}

void sw_bounds_extend(sw_bounds *bounds, const double x[3]) {
  for (int i = 0; i < 3; i++) {
    bounds->lower[i] = x[i] < bounds->lower[i] ? x[i] : bounds->lower[i];
    bounds->upper[i] = x[i] > bounds->upper[i] ? x[i] : bounds->upper[i];
  }
}

int sw_longest_axis(const sw_bounds *bounds) {
  int axis = 0;
  for (int i = 1; i < 3; i++)
    if (bounds->upper[i] - bounds->lower[i] > bounds->upper[axis] - bounds->lower[axis])
      axis = i;
  return axis;
}

sw_bounds sw_node_bounds(const sw_mesh *mesh, sw_index cell) {
  const sw_cell *c = &mesh->cells[cell];
  const sw_index *nodes = &mesh->cell_nodes[c->first_node];
  sw_bounds bounds = sw_bounds_at(mesh->nodes[nodes[0]]);
  for (int n = 1, count = sw_basis_size(c->shape, c->order); n < count; n++)
    sw_bounds_extend(&bounds, mesh->nodes[nodes[n]]);
  return bounds;
}

sw_bounds sw_cell_bounds(const sw_mesh *mesh, sw_index cell) {
  sw_bounds bounds = sw_node_bounds(mesh, cell);
  for (int i = 0; i < mesh->dimension && mesh->cells[cell].order > 1; i++) {
    double room = 0.3 * (bounds.upper[i] - bounds.lower[i]);
    bounds.lower[i] -= room;
    bounds.upper[i] += room;
  }
  return bounds;
}

bool sw_tree_init(sw_tree *tree, sw_index count, sw_error *error) {
  int64_t leaves = 1;
  while (leaves * LEAF_SIZE < count)
    leaves *= 2;
  *tree =
      (sw_tree){count, sw_new(sw_tree_item, count, error), sw_new(sw_bounds, 2 * leaves, error)};
  return tree->items && tree->branches;
}

void sw_tree_clear(sw_tree *tree) {
  free(tree->items);
  free(tree->branches);
  *tree = (sw_tree){0};
}

static double position(const sw_tree_item *item, int axis) {
  return item->bounds.lower[axis] + item->bounds.upper[axis];
}

/* Hoare's selection: moves the lower half along the axis to the front. */
static void halve(sw_tree_item *items, sw_index count, int axis) {
  sw_index low = 0;
  sw_index high = count - 1;
  for (uint64_t round = 1; low < high; round++) {
    double pivot = position(&items[(uint64_t)low + sw_mix(round) % (uint64_t)(high - low)], axis);
    sw_index i = low;
    sw_index j = high;
    while (i <= j) {
      while (position(&items[i], axis) < pivot)
        i++;
      while (position(&items[j], axis) > pivot)
        j--;
      if (i <= j) {
        sw_tree_item moved = items[i];
        items[i++] = items[j];
        items[j--] = moved;
      }
    }
    low = j < count / 2 ? i : low;
    high = i > count / 2 ? j : high;
  }
}

static void build(sw_bounds *branches, int64_t branch, sw_tree_item *items, sw_index count) {
  sw_bounds bounds = items[0].bounds;
  for (sw_index i = 1; i < count; i++) {
    sw_bounds_extend(&bounds, items[i].bounds.lower);
    sw_bounds_extend(&bounds, items[i].bounds.upper);
  }
  branches[branch] = bounds;
  if (count <= LEAF_SIZE)
    return;
  halve(items, count, sw_longest_axis(&bounds));
  build(branches, 2 * branch + 1, items, count / 2);
  build(branches, 2 * branch + 2, items + count / 2, count - count / 2);
}

void sw_tree_build(sw_tree *tree) {
  if (tree->count)
    build(tree->branches, 0, tree->items, tree->count);
}

typedef struct {
  const sw_bounds *branches;
  const double *x;
  double radius;
  sw_tree_visitor *visit;
  void *context;
} query;

double sw_bounds_distance(const sw_bounds *bounds, const double x[3]) {
  double nearest[3];
  for (int i = 0; i < 3; i++)
    nearest[i] = x[i] < bounds->lower[i]   ? bounds->lower[i]
                 : x[i] > bounds->upper[i] ? bounds->upper[i]
                                           : x[i];
  return sw_distance(x, nearest);
}

static void search(query *q, int64_t branch, const sw_tree_item *items, sw_index count) {
  if (count <= LEAF_SIZE) {
    for (sw_index i = 0; i < count; i++)
      if (sw_bounds_distance(&items[i].bounds, q->x) <= q->radius)
        q->radius = q->visit(q->context, items[i].number, q->radius);
    return;
  }
  const double distances[2] = {sw_bounds_distance(&q->branches[2 * branch + 1], q->x),
                               sw_bounds_distance(&q->branches[2 * branch + 2], q->x)};
  const sw_index starts[3] = {0, count / 2, count};
  for (int turn = 0; turn < 2; turn++) {
    int half = turn ^ (distances[1] < distances[0]);
    if (distances[half] <= q->radius)
      search(q, 2 * branch + 1 + half, items + starts[half], starts[half + 1] - starts[half]);
  }
}

void sw_tree_search(const sw_tree *tree, const double x[3], double radius, sw_tree_visitor *visit,
                    void *context) {
  search(&(query){tree->branches, x, radius, visit, context}, 0, tree->items, tree->count);
}
