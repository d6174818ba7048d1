/* The shape of a case's tree: its maps, keys and lists. reader_values.c reads the leaves. */
#include "io/case/reader.h"

#include "io/text/names.h"

#include <string.h>

void sw_read_blame(sw_reader *reader, const sw_node *node) {
  if (node && sw_failed(reader->error))
    sw_error_prefix(reader->error, "%s: %s%s", node->place, sw_node_path(node).text,
                    node->parent ? ": " : "");
}

/* Other programs' words, which no spelling distance would lead to ours. */
static const char *own_word(const char *key, const char *const *keys) {
  static const char *const pairs[][2] = {{"rho", "density"},     {"c", "velocity"},
                                         {"speed", "velocity"},  {"vp", "velocity"},
                                         {"cp", "vp"},           {"cs", "vs"},
                                         {"nu", "poisson"},      {"e", "young"},
                                         {"order", "degree"},    {"p", "degree"},
                                         {"dt", "step"},         {"eta", "value"},
                                         {"position", "at"},     {"location", "at"},
                                         {"f0", "frequency"},    {"t0", "delay"},
                                         {"duration", "end"},    {"stations", "receivers"},
                                         {"bc", "boundaries"},   {"thickness", "width"},
                                         {"mu", "permeability"}, {"epsilon", "permittivity"},
                                         {"velocity", "rate"},   {"cfl", "safety"}};
  for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
    if (sw_name_matches(key, pairs[k][0]) && sw_name_among(pairs[k][1], keys))
      return pairs[k][1];
  return key;
}

static void fail_unknown_key(sw_reader *reader, const sw_node *entry, const char *const *keys) {
  int count = 0;
  while (keys[count])
    count++;
  sw_read_fail(reader, entry, "unknown key%s. %s",
               strpbrk(entry->key, ":=") ? " (write `key: value`, with a colon and a space)" : "",
               sw_name_advice(own_word(entry->key, keys), keys, count).text);
}

/* The parser has settled keys that are spelt alike; these differ in letter case. */
static void settle_key(sw_reader *reader, sw_node *entry) {
  for (sw_node *earlier = entry->previous; earlier; earlier = earlier->previous) {
    if (strcmp(earlier->key, entry->key) != 0)
      continue;
    if (!earlier->merged && !entry->merged)
      sw_read_fail(reader, entry, "duplicate key, also at %s: keep one of them", earlier->place);
    sw_node_remove(entry->merged ? entry : earlier);
    return;
  }
}

sw_node *sw_read_map(sw_reader *reader, sw_node *node, const char *const *keys) {
  if (!sw_readable(reader, node))
    return NULL;
  if (node->kind == SW_NODE_EMPTY)
    node->kind = SW_NODE_MAP;
  if (node->kind != SW_NODE_MAP)
    sw_read_fail(reader, node, "expected keys with values, as in {%s: ...}, but found %s",
                 keys ? keys[0] : "name", node->kind == SW_NODE_LIST ? "a list" : "a single value");
  for (sw_node *entry = node->first; keys && sw_readable(reader, entry); entry = entry->next) {
    const char *key = sw_name_among(entry->key, keys);
    if (key) {
      entry->key = key;
      settle_key(reader, entry);
    } else {
      fail_unknown_key(reader, entry, keys);
    }
  }
  return sw_failed(reader->error) ? NULL : node;
}

sw_node *sw_read_list(sw_reader *reader, sw_node *node, int most) {
  if (!sw_readable(reader, node))
    return NULL;
  if (node->kind == SW_NODE_EMPTY)
    node->kind = SW_NODE_LIST;
  if (node->kind != SW_NODE_LIST)
    sw_node_wrap(reader->spec->pool, node, NULL, reader->error);
  if (node->count > most)
    sw_read_fail(reader, node, "has %d items, over the limit of %d", node->count, most);
  return sw_failed(reader->error) ? NULL : node;
}

sw_node *sw_read_required(sw_reader *reader, sw_node *map, const char *key) {
  sw_node *child = sw_node_child(map, key);
  if (!child)
    sw_read_fail(reader, map, "the key '%s' is missing", key);
  return child;
}

sw_node *sw_read_default(sw_reader *reader, sw_node *map, const char *key, const char *text) {
  sw_node *child = sw_node_child(map, key);
  if (child || !sw_readable(reader, map))
    return child;
  child = sw_node_create(reader->spec->pool, *text ? SW_NODE_SCALAR : SW_NODE_MAP, map->place,
                         reader->error);
  if (child) {
    child->key = key;
    child->text = text;
    sw_node_append(map, child);
  }
  return child;
}

int sw_read_one_of(sw_reader *reader, const sw_node *map, const char *const *keys) {
  int found = -1;
  for (int k = 0; keys[k]; k++) {
    const sw_node *child = sw_node_child(map, keys[k]);
    if (child && found >= 0)
      sw_read_fail(reader, child, "cannot stand beside '%s': keep one of them", keys[found]);
    if (child)
      found = k;
  }
  return found;
}

sw_node *sw_read_groups(sw_reader *reader, sw_node *node) {
  if (sw_readable(reader, node) && node->kind == SW_NODE_SCALAR)
    sw_node_wrap(reader->spec->pool, node, "default", reader->error);
  if (!sw_read_map(reader, node, NULL))
    return NULL;
  if (node->count > SW_MAX_GROUP_ENTRIES)
    sw_read_fail(reader, node, "names more groups than the limit of %d", SW_MAX_GROUP_ENTRIES);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    if (sw_name_matches(entry->key, "default")) {
      entry->key = "default";
      settle_key(reader, entry);
    }
  return sw_failed(reader->error) ? NULL : node;
}

sw_case_group sw_read_group(const sw_node *entry) {
  return (sw_case_group){strcmp(entry->key, "default") != 0 ? entry->key : NULL, entry->place,
                         entry};
}
