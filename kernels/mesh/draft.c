#include "kernels/mesh/draft.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/groups.h"
#include "kernels/support/machine.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* The least that a cell takes while its faces are being found. */
enum { BYTES_A_CELL = 200 };

sw_draft *sw_draft_create(int dimension, sw_error *error) {
  sw_draft *draft = sw_new(sw_draft, 1, error);
  if (!draft)
    return NULL;
  draft->mesh = sw_new(sw_mesh, 1, error);
  if (!draft->mesh || sw_mesh_add_label(draft->mesh, 0, NULL, error) == SW_NONE) {
    sw_draft_free(draft);
    return NULL;
  }
  draft->mesh->dimension = dimension;
  return draft;
}

void sw_draft_free(sw_draft *draft) {
  if (!draft)
    return;
  for (int64_t p = 0; p < draft->pairing_count; p++)
    free(draft->pairings[p].nodes);
  free(draft->pairings);
  free(draft->marked);
  sw_mesh_free(draft->mesh);
  free(draft);
}

sw_draft *sw_draft_copy(const sw_draft *draft, sw_error *error) {
  sw_draft *copy = draft ? sw_draft_create(draft->mesh->dimension, error) : NULL;
  if (!copy)
    return NULL;
  const sw_mesh *mesh = draft->mesh;
  for (int32_t g = 0; g < mesh->group_count; g++)
    sw_mesh_add_group(copy->mesh, mesh->groups[g].name, mesh->groups[g].number,
                      mesh->groups[g].dimension, error);
  for (int32_t label = 1; label < mesh->label_count; label++)
    sw_mesh_add_label(copy->mesh, mesh->labels[label].count, mesh->labels[label].groups, error);
  for (sw_index node = 0; node < mesh->node_count && !sw_failed(error); node++)
    sw_draft_add_node(copy, mesh->nodes[node], error);
  for (sw_index c = 0; c < mesh->cell_count && !sw_failed(error); c++) {
    const sw_cell *cell = &mesh->cells[c];
    sw_draft_add_cell(copy, cell->shape, cell->order, &mesh->cell_nodes[cell->first_node],
                      cell->tag, cell->label, error);
  }
  for (int64_t k = 0; k < draft->marked_count && !sw_failed(error); k++)
    sw_draft_mark_side(copy, &draft->marked[k], error);
  for (int64_t k = 0; k < draft->pairing_count && !sw_failed(error); k++)
    sw_draft_add_pairing(copy, &draft->pairings[k], error);
  copy->kept_apart = draft->kept_apart;
  copy->kept_count = draft->kept_count;
  memcpy(copy->periodic, draft->periodic, sizeof copy->periodic);
  if (!sw_failed(error))
    return copy;
  sw_draft_free(copy);
  return NULL;
}

sw_mesh *sw_draft_take_mesh(sw_draft *draft) {
  sw_mesh *mesh = draft->mesh;
  draft->mesh = NULL;
  return mesh;
}

bool sw_check_cell_count(double count, sw_error *error) {
  double memory = sw_machine_free_memory(1);
  if (!(count <= SW_MAX_CELLS))
    return sw_fail(error, SW_BAD_INPUT,
                   "the mesh would have %.4g cells, and the limit is %d million: use fewer cells",
                   count, SW_MAX_CELLS / 1000000);
  if (count * BYTES_A_CELL > memory)
    return sw_fail(error, SW_SYSTEM,
                   "a mesh of %.4g cells alone needs %.3g GB of memory, and %.3g GB are free: use "
                   "fewer cells",
                   count, count * BYTES_A_CELL * 1e-9, memory * 1e-9);
  return true;
}

sw_index sw_draft_add_node(sw_draft *draft, const double *x, sw_error *error) {
  sw_mesh *mesh = draft->mesh;
  if (mesh->node_count == INT32_MAX) {
    sw_error_set(error, SW_BAD_INPUT, "the mesh has more nodes than the limit of %d", INT32_MAX);
    return SW_NONE;
  }
  if (!sw_reserve(&mesh->nodes, &draft->capacity.nodes, mesh->node_count + 1, sizeof *mesh->nodes,
                  error))
    return SW_NONE;
  for (int i = 0; i < 3; i++)
    mesh->nodes[mesh->node_count][i] = i < mesh->dimension ? x[i] : 0;
  return mesh->node_count++;
}

bool sw_draft_add_cell(sw_draft *draft, sw_shape shape, int order, const sw_index *nodes,
                       int64_t tag, int32_t label, sw_error *error) {
  sw_mesh *mesh = draft->mesh;
  if (shape >= SW_SHAPE_COUNT || sw_shapes[shape].dimension != mesh->dimension)
    return sw_fail(error, SW_BAD_INPUT, "cell %lld is not %d-dimensional", (long long)tag,
                   mesh->dimension);
  if (order < 1 || order > SW_MAX_GEOMETRY_ORDER)
    return sw_fail(error, SW_BAD_INPUT,
                   "cell %lld has order %d: mesh it with an order from 1 to %d", (long long)tag,
                   order, SW_MAX_GEOMETRY_ORDER);
  int count = sw_basis_size(shape, order);
  for (int n = 0; n < count; n++)
    if (nodes[n] < 0 || nodes[n] >= mesh->node_count)
      return sw_fail(error, SW_BAD_INPUT, "cell %lld has a node that the mesh lacks",
                     (long long)tag);
  if ((mesh->cell_count == SW_MAX_CELLS && !sw_check_cell_count(SW_MAX_CELLS + 1.0, error)) ||
      !sw_reserve(&mesh->cells, &draft->capacity.cells, mesh->cell_count + 1, sizeof *mesh->cells,
                  error) ||
      !sw_reserve(&mesh->cell_nodes, &draft->capacity.cell_nodes, draft->cell_node_count + count,
                  sizeof *mesh->cell_nodes, error))
    return false;
  memcpy(&mesh->cell_nodes[draft->cell_node_count], nodes, (size_t)count * sizeof *nodes);
  mesh->cells[mesh->cell_count] = (sw_cell){.global = mesh->cell_count,
                                            .tag = tag,
                                            .first_node = draft->cell_node_count,
                                            .label = label,
                                            .shape = (uint8_t)shape,
                                            .order = (uint8_t)order};
  draft->cell_node_count += count;
  mesh->global_cell_count = mesh->owned_count = ++mesh->cell_count;
  return true;
}

bool sw_draft_mark_side(sw_draft *draft, const sw_marked_side *side, sw_error *error) {
  if (!sw_reserve(&draft->marked, &draft->capacity.marked, draft->marked_count + 1, sizeof *side,
                  error))
    return false;
  draft->marked[draft->marked_count++] = *side;
  return true;
}

bool sw_draft_add_pairing(sw_draft *draft, const sw_pairing *pairing, sw_error *error) {
  if (!sw_reserve(&draft->pairings, &draft->capacity.pairings, draft->pairing_count + 1,
                  sizeof *pairing, error))
    return false;
  sw_index *nodes = sw_new(sw_index, pairing->node_count, error);
  if (!nodes)
    return false;
  for (sw_index n = 0; n < pairing->node_count; n++)
    nodes[n] = pairing->nodes[n];
  draft->pairings[draft->pairing_count] = *pairing;
  draft->pairings[draft->pairing_count++].nodes = nodes;
  return true;
}

void sw_draft_scale(sw_draft *draft, double scale) {
  for (int i = 0; i < draft->mesh->dimension; i++) {
    for (sw_index n = 0; n < draft->mesh->node_count; n++)
      draft->mesh->nodes[n][i] *= scale;
    for (int64_t p = 0; p < draft->pairing_count; p++)
      draft->pairings[p].shift[i] *= scale;
  }
}
