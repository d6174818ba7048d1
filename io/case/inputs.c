#include "io/case/inputs.h"

#include "io/case/checksum.h"
#include "io/text/names.h"

#include <inttypes.h>
#include <string.h>

static void fail_unknown(sw_reader *reader, const sw_node *node, const char *kind) {
  sw_read_fail(reader, node,
               reader->inputs ? "the program handed over no %s named '%s'"
                              : "only a program can hand over the %s '%s', through the library: "
                                "save it, and name it with `file`",
               kind, sw_excerpt(node->text).text);
}

static void set_meaning(sw_reader *reader, sw_node *node, uint64_t sum) {
  node->meaning =
      sw_pool_format(reader->spec->pool, reader->error, "an array with checksum %016" PRIx64, sum);
}

static const sw_grid_array *copy_array(sw_reader *reader, sw_node *node,
                                       const sw_grid_array *given) {
  int64_t count = 1;
  for (int k = 0; k < given->rank; k++)
    count *= given->shape[k];
  size_t size = given->single ? sizeof(float) : sizeof(double);
  set_meaning(reader, node,
              sw_bytes_checksum(sw_bytes_checksum(0, given->shape, sizeof given->shape),
                                given->values, (size_t)count * size));
  for (const sw_known_array *known = reader->arrays; known; known = known->next)
    if (!strcmp(known->array.name, given->name))
      return &known->array;
  sw_known_array *copy = sw_read_new(reader, sw_known_array, 1);
  void *values = sw_pool_alloc(reader->spec->pool, count, size, reader->error);
  if (!copy || !values)
    return NULL;
  *copy = (sw_known_array){*given, reader->arrays};
  copy->array.name = node->text;
  copy->array.values = memcpy(values, given->values, (size_t)count * size);
  reader->arrays = copy;
  return &copy->array;
}

const sw_grid_array *sw_read_array(sw_reader *reader, sw_node *node) {
  const char *name = sw_read_text(reader, node);
  for (int k = 0; name && reader->inputs && k < reader->inputs->array_count; k++)
    if (!strcmp(reader->inputs->arrays[k].name, name))
      return copy_array(reader, node, &reader->inputs->arrays[k]);
  if (name)
    fail_unknown(reader, node, "array");
  return NULL;
}

static uint64_t draft_checksum(const sw_draft *draft) {
  const sw_mesh *mesh = draft->mesh;
  uint64_t sum = sw_bytes_checksum(0, mesh->nodes, (size_t)mesh->node_count * sizeof *mesh->nodes);
  sum = sw_bytes_checksum(sum, mesh->cell_nodes, (size_t)draft->cell_node_count * sizeof(sw_index));
  sum = sw_bytes_checksum(sum, draft->marked, (size_t)draft->marked_count * sizeof *draft->marked);
  for (const sw_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++)
    sum = sw_bytes_checksum(sum, (int32_t[]){cell->shape, cell->label}, 2 * sizeof(int32_t));
  for (int32_t k = 0; k < mesh->label_count; k++)
    sum =
        sw_bytes_checksum(sum, mesh->labels[k].groups, (size_t)mesh->labels[k].count * sizeof(int));
  for (const sw_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
    sum = sw_bytes_checksum(sum + (uint64_t)group->number, group->name,
                            group->name ? strlen(group->name) : 0);
  return sum;
}

static void release_draft(void *draft) {
  sw_draft_free(draft);
}

const sw_draft *sw_read_given_mesh(sw_reader *reader, sw_node *node) {
  const char *name = sw_read_text(reader, node);
  const sw_case_inputs *inputs = reader->inputs;
  if (!name)
    return NULL;
  if (!inputs || !inputs->mesh || strcmp(inputs->mesh_name, name) != 0) {
    fail_unknown(reader, node, "mesh");
    return NULL;
  }
  set_meaning(reader, node, draft_checksum(inputs->mesh));
  return sw_pool_keep(reader->spec->pool, sw_draft_copy(inputs->mesh, reader->error), release_draft,
                      reader->error);
}
