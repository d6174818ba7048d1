/* The surfaces of output.power. */
#include "io/case/sections.h"
#include "io/text/names.h"

#include <string.h>

/* A map with the node's words as its keys, and its path, as sw_assign takes them. */
static const sw_node *read_group_names(sw_reader *reader, sw_node *node) {
  sw_node *map = sw_read_list(reader, node, SW_MAX_GROUP_ENTRIES)
                     ? sw_node_create(reader->spec->pool, SW_NODE_MAP, node->place, reader->error)
                     : NULL;
  if (!map)
    return NULL;
  map->parent = node->parent;
  map->key = node->key;
  for (sw_node *item = node->first; sw_read_text(reader, item); item = item->next) {
    sw_node *entry = sw_node_create(reader->spec->pool, SW_NODE_EMPTY, item->place, reader->error);
    if (sw_name_matches(item->text, "default"))
      sw_read_fail(reader, item, "is no group: name one, or write `inside: 1` for all of the mesh");
    if (!entry)
      return NULL;
    entry->key = item->text;
    sw_node_append(map, entry);
  }
  return map;
}

static void check_name(sw_reader *reader, const sw_node *entry) {
  if (!sw_name_check("surface", entry->key, reader->error))
    sw_read_blame(reader, entry);
  else if (strchr(entry->key, '.') || sw_name_among(entry->key, SW_WORDS("t", "work", "frequency")))
    sw_read_fail(reader, entry,
                 "this would be mistaken for another column: choose a name without a dot, other "
                 "than t, work and frequency");
}

static void read_surface(sw_reader *reader, sw_node *entry, sw_surface *surface,
                         sw_case_surface *own) {
  check_name(reader, entry);
  if (sw_readable(reader, entry) && entry->kind != SW_NODE_MAP)
    sw_node_wrap(reader->spec->pool, entry, "faces", reader->error);
  if (!sw_read_map(reader, entry, SW_WORDS("faces", "region", "inside", "direction", "scattered")))
    return;
  if (sw_read_one_of(reader, entry, SW_WORDS("faces", "region", "inside")) < 0)
    sw_read_fail(
        reader, entry,
        "needs 'faces' for a group of them, or a 'region' or the formula 'inside' to go round");
  sw_node *inside = sw_node_child(entry, "inside"), *direction = sw_node_child(entry, "direction"),
          *scattered = sw_node_child(entry, "scattered");
  own->faces = read_group_names(reader, sw_node_child(entry, "faces"));
  own->region = read_group_names(reader, sw_node_child(entry, "region"));
  if (sw_read_text(reader, inside))
    own->inside = sw_read_field(reader, inside, SW_USES_SPACE);
  own->direction = sw_read_vector(reader, direction, 3);
  *surface = (sw_surface){entry->key, entry->place, sw_read_flag(reader, scattered)};
  if (!own->faces)
    sw_read_fail(reader, direction, "only 'faces' take it: power counts out of a region");
  if (surface->scattered && !reader->spec->model.incident)
    sw_read_fail(reader, scattered, "there is no `incident` wave to take out");
}

/* A list of groups is short for a surface of each, under its name. */
static void name_by_groups(sw_reader *reader, sw_node *node) {
  if (!sw_read_list(reader, node, SW_MAX_SURFACES))
    return;
  for (sw_node *item = node->first; sw_read_text(reader, item); item = item->next)
    for (const sw_node *earlier = node->first; earlier != item; earlier = earlier->next)
      if (!strcmp(earlier->text, item->text))
        sw_read_fail(reader, item, "is listed twice");
  if (!sw_readable(reader, node))
    return;
  node->kind = SW_NODE_MAP;
  for (sw_node *item = node->first; item; item = item->next)
    item->key = item->text;
}

void sw_read_power(sw_reader *reader, sw_node *node) {
  sw_case *spec = reader->spec;
  sw_watch *watch = &spec->model.watch;
  if (sw_readable(reader, node) && node->kind != SW_NODE_MAP)
    name_by_groups(reader, node);
  if (!sw_read_map(reader, node, NULL))
    return;
  if (node->count > SW_MAX_SURFACES)
    sw_read_fail(reader, node, "has more surfaces than the limit of %d", SW_MAX_SURFACES);
  for (sw_node *entry = node->first; sw_readable(reader, entry);
       entry = entry->next, watch->surface_count++)
    read_surface(reader, entry, &watch->surfaces[watch->surface_count],
                 &spec->surfaces[watch->surface_count]);
}
