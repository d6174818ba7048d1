#include "kernels/mesh/box.h"

#include <math.h>

enum { CENTRE = 8 }; /* a block's nodes are a hexahedron's vertices and then its centre */

static const struct {
  int count;
  int nodes[6][SW_MAX_VERTICES];
} splits[SW_SHAPE_COUNT] = {
    [SW_LINE] = {1, {{0, 1}}},
    [SW_TRIANGLE] = {2, {{0, 1, 3}, {0, 2, 3}}},
    [SW_QUAD] = {1, {{0, 1, 2, 3}}},
    [SW_TET] =
        {6, {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}},
    [SW_HEX] = {1, {{0, 1, 2, 3, 4, 5, 6, 7}}},
    [SW_PRISM] = {2, {{0, 1, 3, 4, 5, 7}, {0, 2, 3, 4, 6, 7}}},
    [SW_PYRAMID] = {6,
                    {{0, 2, 4, 6, CENTRE},
                     {1, 3, 5, 7, CENTRE},
                     {0, 1, 4, 5, CENTRE},
                     {2, 3, 6, 7, CENTRE},
                     {0, 1, 2, 3, CENTRE},
                     {4, 5, 6, 7, CENTRE}}},
};

double sw_box_cell_count(const sw_box *box) {
  double count = splits[box->shape].count;
  for (int i = 0; i < sw_shapes[box->shape].dimension; i++)
    count *= (double)box->cells[i];
  return count;
}

static bool check_box(const sw_box *box, sw_error *error) {
  for (int i = 0; i < sw_shapes[box->shape].dimension; i++) {
    if (box->cells[i] < 1)
      return sw_fail(error, SW_BAD_INPUT, "the box needs at least one cell along %c", 'x' + i);
    if (!(box->lower[i] < box->upper[i]) || !isfinite(box->upper[i] - box->lower[i]))
      return sw_fail(error, SW_BAD_INPUT, "the box's upper %c must be above its lower %c", 'x' + i,
                     'x' + i);
  }
  return sw_check_cell_count(sw_box_cell_count(box), error);
}

/* `place` is in blocks from the lower corner. */
static sw_index add_node(sw_draft *draft, const sw_box *box, const double place[3],
                         sw_error *error) {
  double x[3] = {0};
  for (int i = 0; i < 3 && i < draft->mesh->dimension; i++) {
    double share = place[i] / (double)box->cells[i];
    x[i] = share < 1 ? box->lower[i] + share * (box->upper[i] - box->lower[i]) : box->upper[i];
  }
  return sw_draft_add_node(draft, x, error);
}

static bool add_block(sw_draft *draft, const sw_box *box, const sw_index nodes_along[3],
                      const sw_index at[3], sw_error *error) {
  sw_index block[CENTRE + 1] = {0};
  for (int v = 0; v < 1 << draft->mesh->dimension; v++)
    block[v] = at[0] + (v & 1) +
               nodes_along[0] * (at[1] + (v >> 1 & 1) + nodes_along[1] * (at[2] + (v >> 2)));
  if (box->shape == SW_PYRAMID)
    block[CENTRE] = add_node(draft, box, (double[3]){at[0] + 0.5, at[1] + 0.5, at[2] + 0.5}, error);
  for (int c = 0; c < splits[box->shape].count; c++) {
    sw_index nodes[SW_MAX_VERTICES];
    for (int v = 0; v < SW_MAX_VERTICES; v++)
      nodes[v] = block[splits[box->shape].nodes[c][v]];
    if (!sw_draft_add_cell(draft, box->shape, 1, nodes, draft->mesh->cell_count + 1, 0, error))
      return false;
  }
  return true;
}

static bool fill(sw_draft *draft, const sw_box *box, sw_error *error) {
  sw_index blocks[3] = {1, 1, 1};
  sw_index nodes[3] = {1, 1, 1};
  for (int i = 0; i < draft->mesh->dimension; i++) {
    blocks[i] = (sw_index)box->cells[i];
    nodes[i] = blocks[i] + 1;
  }
  for (sw_index k = 0; k < nodes[2]; k++)
    for (sw_index j = 0; j < nodes[1]; j++)
      for (sw_index i = 0; i < nodes[0]; i++)
        if (add_node(draft, box, (double[3]){i, j, k}, error) == SW_NONE)
          return false;
  for (sw_index k = 0; k < blocks[2]; k++)
    for (sw_index j = 0; j < blocks[1]; j++)
      for (sw_index i = 0; i < blocks[0]; i++)
        if (!add_block(draft, box, nodes, (sw_index[3]){i, j, k}, error))
          return false;
  return true;
}

sw_draft *sw_box_draft(const sw_box *box, sw_error *error) {
  if (!check_box(box, error))
    return NULL;
  sw_draft *draft = sw_draft_create(sw_shapes[box->shape].dimension, error);
  if (draft && fill(draft, box, error))
    return draft;
  sw_draft_free(draft);
  return NULL;
}
