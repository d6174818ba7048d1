/* From Gmsh's model to a draft. */
#include "io/mesh/helper/element.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/repeats.h"
#include "kernels/support/memory.h"

#include <gmshc.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  helper *helper;
  sw_intern groups; /* dimension and number, numbered as in the draft */
  sw_repeats repeats;
} reader;

static void read_nodes(helper *h) {
  size_t *tags = NULL;
  size_t count = 0;
  double *x = NULL;
  gmshModelMeshGetNodes(&tags, &count, &x, &(size_t){0}, &(double *){NULL}, &(size_t){0}, -1, -1, 0,
                        0, &h->status);
  check_gmsh(h);
  for (size_t n = 0; n < count; n++) {
    int32_t node = sw_intern_add(&h->nodes, &tags[n], &h->error);
    insist(h, node >= 0);
    if (node != add_node(h, &x[3 * n]))
      refuse(h, 0, "node %zu is listed twice", tags[n]);
  }
  gmshFree(tags);
  gmshFree(x);
}

/* A name that is not UTF-8 is taken as Latin-1. */
static char *to_utf8(helper *h, const char *name) {
  char *text = sw_alloc(2 * (int64_t)strlen(name) + 1, 1, &h->error);
  insist(h, text);
  setlocale(LC_CTYPE, "C.UTF-8");
  bool latin = mbstowcs(NULL, name, 0) == (size_t)-1;
  unsigned char *end = (unsigned char *)text;
  for (const unsigned char *c = (const unsigned char *)name; *c; c++)
    if (latin && *c >= 0x80) {
      *end++ = 0xc0 | *c >> 6;
      *end++ = *c & 0xbf;
    } else {
      *end++ = *c;
    }
  return text;
}

static int group_for(reader *r, int dimension, int number) {
  helper *h = r->helper;
  int32_t group = sw_intern_add(&r->groups, (const int[2]){dimension, number}, &h->error);
  insist(h, group >= 0);
  if (group == h->draft->mesh->group_count) {
    char *given = NULL;
    gmshModelGetPhysicalName(dimension, number, &given, &h->status);
    check_gmsh(h);
    char *name = to_utf8(h, given);
    insist(h, sw_mesh_add_group(h->draft->mesh, *name ? name : NULL, number, dimension,
                                &h->error) != SW_NONE);
    free(name);
    gmshFree(given);
  }
  return group;
}

static int32_t label_of(reader *r, int dimension, int entity) {
  helper *h = r->helper;
  int parent_dimension = -1;
  gmshModelGetParent(dimension, entity, &parent_dimension, &(int){0}, &h->status);
  if (parent_dimension > dimension) /* a cut between partitions has the groups of what it cuts */
    return 0;
  int *numbers = NULL;
  size_t count = 0;
  gmshModelGetPhysicalGroupsForEntity(dimension, entity, &numbers, &count, &h->status);
  check_gmsh(h);
  int32_t label = 0;
  for (size_t i = 0; i < count; i++)
    if (numbers[i] != 0 && numbers[i] != INT32_MIN)
      label =
          sw_label_with(h->draft->mesh, label, group_for(r, dimension, abs(numbers[i])), &h->error);
  insist(h, label != SW_NONE);
  gmshFree(numbers);
  return label;
}

static void add_element(reader *r, const element_type *type, const sw_index *given, size_t tag,
                        int32_t label) {
  helper *h = r->helper;
  if (sw_shapes[type->shape].dimension < h->draft->mesh->dimension) {
    sw_marked_side side = {{SW_NONE, SW_NONE, SW_NONE, SW_NONE}, label};
    memcpy(side.vertices, given, (size_t)sw_shapes[type->shape].vertex_count * sizeof *given);
    insist(h, sw_draft_mark_side(h->draft, &side, &h->error));
  } else if (!h->repeats_cells ||
             !sw_merge_repeat(&r->repeats, h->draft->mesh, type->shape, given, label, &h->error)) {
    sw_index nodes[SW_MAX_CELL_NODES];
    to_lattice(h, type, given, nodes);
    int64_t number =
        tag - 1 < (size_t)h->element_count ? h->element_numbers[tag - 1] : (int64_t)tag;
    insist(h,
           sw_draft_add_cell(h->draft, type->shape, type->order, nodes, number, label, &h->error));
  }
  insist(h, !sw_failed(&h->error));
}

static void read_elements(reader *r, int dimension, int entity, int32_t label) {
  helper *h = r->helper;
  int *types = NULL;
  size_t type_count = 0;
  size_t **tags = NULL;
  size_t *counts = NULL;
  size_t **nodes = NULL;
  gmshModelMeshGetElements(&types, &type_count, &tags, &counts, &(size_t){0}, &nodes,
                           &(size_t *){NULL}, &(size_t){0}, dimension, entity, &h->status);
  check_gmsh(h);
  for (size_t t = 0; t < type_count; t++) {
    element_type type = describe_type(h, types[t]);
    for (size_t e = 0; e < counts[t]; e++) {
      sw_index given[SW_MAX_CELL_NODES];
      number_nodes(h, &nodes[t][e * (size_t)type.node_count], (size_t)type.node_count, given);
      add_element(r, &type, given, tags[t][e], label);
    }
    free(type.weights);
    gmshFree(tags[t]);
    gmshFree(nodes[t]);
  }
}

/* Partitioning may add entities that hold copies of others' cells. */
static bool is_ghost(helper *h, int dimension, int entity) {
  char *type = NULL;
#if GMSH_RELEASE < 414
  gmshModelGetType(dimension, entity, &type, &h->status);
#else
  gmshModelGetEntityType(dimension, entity, &type, &h->status);
#endif
  check_gmsh(h);
  bool ghost = strncmp(type, "Ghost", 5) == 0;
  gmshFree(type);
  return ghost;
}

/* Groups of lower dimensions are kept only so that messages can name them. */
static void read_entities(reader *r, int dimension) {
  helper *h = r->helper;
  int top = h->draft->mesh->dimension;
  int *entities = NULL;
  size_t count = 0;
  size_t group_count = 0;
  gmshModelGetPhysicalGroups(&(int *){NULL}, &group_count, dimension, &h->status);
  gmshModelGetEntities(&entities, &count, dimension, &h->status);
  check_gmsh(h);
  /* A script gives the cells that Gmsh would save. */
  bool grouped_only =
      dimension < top || (h->script && group_count > 0 && gmsh_option(h, "Mesh.SaveAll") == 0);
  h->repeats_cells = h->repeats_cells && (dimension < top || group_count > 2);
  int parts = 0; /* compounds and partitioning leave entities without cells */
  int left_out = 0;
  for (size_t i = 1; i < count; i += 2) {
    if (is_ghost(h, dimension, entities[i]))
      continue;
    int32_t label = label_of(r, dimension, entities[i]);
    bool part = dimension == top && has_elements(dimension, entities[i]);
    parts += part;
    if (label == 0 && grouped_only)
      left_out += part;
    else if (dimension >= top - 1)
      read_elements(r, dimension, entities[i], label);
  }
  if (left_out)
    warn(h,
         "%d of its %d parts are in no physical group, and are left out as Gmsh would: give them "
         "a group, or set Mesh.SaveAll = 1",
         left_out, parts);
}

static int top_dimension(helper *h) {
  for (int dimension = 3; dimension > 0; dimension--)
    if (has_elements(dimension, -1))
      return dimension;
  refuse(h, 0, "it has no cells: %s",
         h->script ? "the script makes no curve, surface or volume"
                   : "mesh it before saving, as `gmsh -2` or `gmsh -3` does");
}

void read_model(helper *h) {
  int dimension = top_dimension(h);
  int model_dimension = gmshModelGetDimension(&h->status);
  if (h->script && model_dimension > dimension)
    refuse(h, 0, "Gmsh made no %dD cells: open the script in Gmsh to see why", model_dimension);
  check_partitions(h, dimension);
  h->draft = sw_draft_create(dimension, &h->error);
  insist(h, h->draft);
  reader r = {.helper = h, .groups = {.key_size = 2 * sizeof(int)}};
  read_nodes(h);
  for (int d = dimension; d >= 0; d--)
    read_entities(&r, d);
  flatten(h);
  if (model_dimension > dimension)
    warn(h,
         "its geometry is %dD, but it holds %dD cells only. Gmsh saves just the cells in physical "
         "groups, so give every part a group",
         model_dimension, dimension);
  if (h->periodic)
    read_pairings(h);
  if (h->script)
    sw_draft_scale(h->draft, gmsh_option(h, "Mesh.ScalingFactor"));
}
