#include "io/case/sections.h"

#include "io/text/decode.h"
#include "io/text/names.h"
#include "io/text/yaml_tree.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_KEYS = 16 };

/* Setting a key of one form drops the keys of the others. */
static const struct {
  const char *path;
  const char *forms[3][4];
} rivals[] = {{"time", {{"end"}, {"steps"}}},
              {"mesh", {{"file"}, {"box"}}},
              {"penalty", {{"value"}, {"method", "factor"}}},
              {"sources.*.wavelet",
               {{"type", "frequency"}, {"formula"}, {"file", "interpolation", "interval"}}}};

/* A scalar at one of these paths is short for a map with this key. */
static const char *const shorthands[][2] = {{"degree", "default"},
                                            {"penalty.value", "default"},
                                            {"boundaries", "default"},
                                            {"boundaries.*", "type"},
                                            {"mesh", "file"}};

static bool is_at(const sw_node *node, const char *pattern) {
  return fnmatch(pattern, sw_node_path(node).text, FNM_CASEFOLD) == 0;
}

static sw_node *find_entry(const sw_node *map, const char *key) {
  sw_node *entry = sw_node_child(map, key);
  for (sw_node *child = map->first; child && !entry; child = child->next)
    if (sw_name_matches(child->key, key))
      entry = child;
  return entry;
}

static int form_of(size_t row, const char *key) {
  for (int form = 0; form < 3; form++)
    if (sw_name_among(key, rivals[row].forms[form]))
      return form;
  return -1;
}

/* The physics is not read yet, so the forms of all count. */
static bool are_rival_material_keys(const char *a, const char *b) {
  for (const sw_physics *const *physics = sw_all_physics; *physics; physics++) {
    int first = sw_physics_key(*physics, a), second = sw_physics_key(*physics, b);
    const sw_material_key *keys = (*physics)->keys;
    if (first >= 0 && second >= 0 && keys[first].form && keys[second].form &&
        keys[first].form != keys[second].form)
      return true;
  }
  return false;
}

static void drop_rivals(const sw_node *entry) {
  if (entry->key && is_at(entry->parent, "materials.*"))
    for (sw_node *other = entry->parent->first; other; other = other->next)
      if (are_rival_material_keys(entry->key, other->key))
        sw_node_remove(other);
  for (size_t row = 0; row < sizeof rivals / sizeof *rivals; row++) {
    int own = entry->key && is_at(entry->parent, rivals[row].path) ? form_of(row, entry->key) : -1;
    for (sw_node *other = entry->parent->first; other && own >= 0; other = other->next) {
      int form = form_of(row, other->key);
      if (form >= 0 && form != own)
        sw_node_remove(other);
    }
  }
}

static bool is_index(const char *key) {
  return !key[strspn(key, "0123456789")];
}

/* Makes the node a list or a map, so that `key` can lead into it. */
static void open_node(sw_reader *reader, sw_node *node, const char *key) {
  bool lists = is_at(node, "sources") || is_at(node, "receivers") || is_at(node, "mesh.refine");
  if (lists && is_index(key))
    sw_read_list(reader, node, INT32_MAX);
  if (node->kind == SW_NODE_EMPTY)
    node->kind = SW_NODE_MAP;
  for (size_t k = 0; k < sizeof shorthands / sizeof *shorthands; k++)
    if (node->kind == SW_NODE_SCALAR && is_at(node, shorthands[k][0]))
      sw_node_wrap(reader->spec->pool, node, shorthands[k][1], reader->error);
  /* A number gives way to a map, as to a grid; reading will judge its keys. */
  if (node->kind == SW_NODE_SCALAR) {
    node->kind = SW_NODE_MAP;
    node->text = "";
  }
}

static sw_node *find_item(sw_reader *reader, const sw_node *list, const char *key,
                          const char *place) {
  long index = is_index(key) ? strtol(key, NULL, 10) : -1;
  if (index < 0 || index > list->count)
    sw_error_set(reader->error, SW_BAD_INPUT,
                 "%s: %s is a list of %d, so '%s' must be an index from 0, or %d to add an item",
                 place, sw_node_path(list).text, list->count, sw_excerpt(key).text, list->count);
  sw_node *item = list->first;
  for (; item && index > 0; index--)
    item = item->next;
  return item;
}

/* Null if the child is missing and is not to be made. */
static sw_node *descend(sw_reader *reader, sw_node *node, const char *key, const char *place,
                        bool make) {
  if (!make && (node->kind == SW_NODE_SCALAR || node->kind == SW_NODE_EMPTY))
    return NULL;
  open_node(reader, node, key);
  bool list = node->kind == SW_NODE_LIST;
  sw_node *child = list ? find_item(reader, node, key, place) : find_entry(node, key);
  if (child || !make || sw_failed(reader->error))
    return sw_failed(reader->error) ? NULL : child;
  child = sw_node_create(reader->spec->pool, SW_NODE_EMPTY, place, reader->error);
  if (child) {
    child->key = list ? NULL : key;
    child->added = true;
    sw_node_append(node, child);
  }
  return child;
}

/* Cuts "sources[0].at" or "sources.0.at" into its keys. */
static int split_path(char *path, const char *keys[MAX_KEYS]) {
  int count = 0;
  char *rest = NULL;
  for (char *key = strtok_r(path, ".[]", &rest); key; key = strtok_r(NULL, ".[]", &rest)) {
    key += strspn(key, " ");
    for (char *end = key + strlen(key); end > key && end[-1] == ' ';)
      *--end = '\0';
    if (count == MAX_KEYS)
      return 0;
    if (*key)
      keys[count++] = key;
  }
  return count;
}

static void replace(sw_node *node, sw_node *value) {
  node->kind = value->kind;
  node->text = value->text;
  node->place = value->place;
  node->merged = false;
  while (node->first)
    sw_node_remove(node->first);
  sw_node_move_children(value, node);
}

static void set_value(sw_reader *reader, const char *const *keys, int count, sw_node *value) {
  bool removes = value->kind == SW_NODE_EMPTY;
  sw_node *node = reader->spec->document;
  for (int k = 0; k < count && node; k++)
    node = descend(reader, node, keys[k], value->place, !removes);
  if (node && removes) {
    sw_node_remove(node);
    for (sw_node *later = node->next; later; later = later->next)
      later->index--;
  } else if (node) {
    replace(node, value);
    /* Regions without a hand-set η keep the penalty's method. */
    if (is_at(node, "penalty.value.*") && !sw_name_matches(node->key ? node->key : "", "default"))
      return;
    for (; node->parent; node = node->parent)
      drop_rivals(node);
  }
}

void sw_apply_override(sw_reader *reader, const char *override) {
  sw_pool *pool = reader->spec->pool;
  char *path = sw_pool_keep(pool, sw_text_decode(override, reader->error), free, reader->error);
  const char *place = path ? sw_pool_format(pool, reader->error, "%s%s", reader->override_label,
                                            sw_excerpt(path).text)
                           : NULL;
  if (!place)
    return;
  const char *keys[MAX_KEYS];
  char *text = path;
  int count = split_path(strsep(&text, "="), keys);
  if (count == 0 || !text || !*text) {
    sw_error_set(reader->error, SW_BAD_INPUT,
                 "%s: write KEY.PATH=VALUE, as in time.end=2 or sources.0.at=[1,2]; the value null "
                 "removes a key",
                 place);
    return;
  }
  sw_node *value = sw_yaml_parse(pool, text, place, false, reader->error);
  if (value)
    set_value(reader, keys, count, value);
}
