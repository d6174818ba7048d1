#include "io/mesh/wire.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/stream.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

enum { FORMAT = 1 };
typedef enum { WARNING, FAILURE, DRAFT } record;

void sw_wire_put_start(FILE *stream) {
  sw_put_integer(stream, FORMAT);
}

void sw_wire_put_warning(FILE *stream, const char *message) {
  sw_put_integer(stream, WARNING);
  sw_put_text(stream, message);
}

void sw_wire_put_failure(FILE *stream, const sw_error *error) {
  sw_put_integer(stream, FAILURE);
  sw_put_integer(stream, error->status);
  sw_put_text(stream, error->message);
}

static void put_indices(FILE *stream, const sw_index *indices, int64_t count) {
  for (int64_t i = 0; i < count; i++)
    sw_put_integer(stream, indices[i]);
}

void sw_wire_put_draft(FILE *stream, const sw_draft *draft) {
  const sw_mesh *mesh = draft->mesh;
  sw_put_integer(stream, DRAFT);
  sw_put_integer(stream, mesh->dimension);
  sw_put_groups(stream, mesh);
  sw_put_integer(stream, mesh->node_count);
  sw_put(stream, mesh->nodes, mesh->node_count, sizeof *mesh->nodes);
  sw_put_integer(stream, mesh->cell_count);
  for (const sw_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    sw_put(stream, (int64_t[4]){cell->shape, cell->order, cell->label, cell->tag}, 4,
           sizeof(int64_t));
    put_indices(stream, &mesh->cell_nodes[cell->first_node],
                sw_basis_size(cell->shape, cell->order));
  }
  sw_put_integer(stream, draft->marked_count);
  for (int64_t m = 0; m < draft->marked_count; m++) {
    sw_put_integer(stream, draft->marked[m].label);
    put_indices(stream, draft->marked[m].vertices, SW_MAX_SIDE_VERTICES);
  }
  sw_put_integer(stream, draft->pairing_count);
  for (int64_t p = 0; p < draft->pairing_count; p++) {
    const sw_pairing *pairing = &draft->pairings[p];
    sw_put(stream, pairing->rotation, 1, sizeof pairing->rotation);
    sw_put(stream, pairing->shift, 1, sizeof pairing->shift);
    sw_put_integer(stream, pairing->node_count);
    put_indices(stream, pairing->nodes, pairing->node_count);
  }
}

static sw_index get_node_index(FILE *stream, const sw_draft *draft, sw_index least,
                               sw_error *error) {
  return (sw_index)sw_get_integer(stream, least, draft->mesh->node_count - 1, error);
}

static int32_t get_label(FILE *stream, const sw_draft *draft, sw_error *error) {
  return (int32_t)sw_get_integer(stream, 0, draft->mesh->label_count - 1, error);
}

static bool get_node(FILE *stream, sw_draft *draft, sw_error *error) {
  double x[3];
  return sw_get(stream, x, 1, sizeof x, error) && sw_draft_add_node(draft, x, error) != SW_NONE;
}

static bool get_cell(FILE *stream, sw_draft *draft, sw_error *error) {
  sw_shape shape = (sw_shape)sw_get_integer(stream, SW_LINE, SW_SHAPE_COUNT - 1, error);
  int order = (int)sw_get_integer(stream, 1, SW_MAX_GEOMETRY_ORDER, error);
  int32_t label = get_label(stream, draft, error);
  int64_t tag = sw_get_integer(stream, INT64_MIN, INT64_MAX, error);
  sw_index nodes[SW_MAX_CELL_NODES];
  for (int n = 0, count = sw_basis_size(shape, order); n < count; n++)
    nodes[n] = get_node_index(stream, draft, 0, error);
  return !sw_failed(error) && sw_draft_add_cell(draft, shape, order, nodes, tag, label, error);
}

static bool get_marked_side(FILE *stream, sw_draft *draft, sw_error *error) {
  sw_marked_side side = {.label = get_label(stream, draft, error)};
  for (int k = 0; k < SW_MAX_SIDE_VERTICES; k++)
    side.vertices[k] = get_node_index(stream, draft, k == 0 ? 0 : SW_NONE, error);
  return !sw_failed(error) && sw_draft_mark_side(draft, &side, error);
}

static bool get_pairing(FILE *stream, sw_draft *draft, sw_error *error) {
  sw_pairing pairing = {0};
  sw_get(stream, pairing.rotation, 1, sizeof pairing.rotation, error);
  sw_get(stream, pairing.shift, 1, sizeof pairing.shift, error);
  pairing.node_count = (sw_index)sw_get_integer(stream, 0, draft->mesh->node_count, error);
  pairing.nodes = sw_new(sw_index, pairing.node_count, error);
  for (sw_index n = 0; pairing.nodes && n < pairing.node_count; n++)
    pairing.nodes[n] = get_node_index(stream, draft, 0, error);
  bool ok = !sw_failed(error) && sw_draft_add_pairing(draft, &pairing, error);
  free(pairing.nodes);
  return ok;
}

/* Memory grows with the items that really come, not with the count that is claimed. */
static bool get_all(FILE *stream, bool (*get)(FILE *, sw_draft *, sw_error *), sw_draft *draft,
                    sw_error *error) {
  int64_t left = sw_get_integer(stream, 0, INT32_MAX, error);
  while (left > 0 && get(stream, draft, error))
    left--;
  return !sw_failed(error);
}

static sw_draft *get_draft(FILE *stream, sw_error *error) {
  sw_draft *draft = sw_draft_create((int)sw_get_integer(stream, 1, 3, error), error);
  if (draft && sw_get_groups(stream, draft->mesh, error) &&
      get_all(stream, get_node, draft, error) && get_all(stream, get_cell, draft, error) &&
      get_all(stream, get_marked_side, draft, error) && get_all(stream, get_pairing, draft, error))
    return draft;
  sw_draft_free(draft);
  return NULL;
}

sw_draft *sw_wire_get(FILE *stream, const sw_observer *observer, sw_error *error) {
  if (sw_get_integer(stream, 0, INT64_MAX, error) != FORMAT)
    sw_error_set(error, SW_SYSTEM,
                 "sipwave-gmsh is from another version of sipwave: install both again");
  while (!sw_failed(error)) {
    record kind = (record)sw_get_integer(stream, WARNING, DRAFT, error);
    if (kind == DRAFT)
      return get_draft(stream, error);
    sw_status status =
        kind == FAILURE ? (sw_status)sw_get_integer(stream, SW_SYSTEM, SW_BAD_INPUT, error) : SW_OK;
    char text[SW_MESSAGE_SIZE];
    if (!sw_get_text(stream, text, error))
      break;
    if (kind == WARNING)
      sw_warn(observer, "%s", text);
    else
      sw_error_set(error, status, "%s", text);
  }
  return NULL;
}
