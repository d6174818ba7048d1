#include "io/text/names.h"
#include "io/text/yaml_tree.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_DEPTH = 32, MAX_NODES = 1000000, MAX_ANCHORS = 1000, MAX_EXPANDED_MEGABYTES = 32 };

typedef struct {
  const char *name;
  sw_node *node;
} anchor;

typedef struct {
  yaml_parser_t yaml;
  yaml_event_t event;
  const char *text, *source;
  bool numbered;
  const char *place; /* of line `place_line`, shared by its nodes */
  size_t place_line;
  anchor anchors[MAX_ANCHORS];
  int anchor_count;
  size_t nodes, bytes; /* with aliases expanded */
  sw_pool *pool;
  sw_error *error;
} parser;

static const char *place_of(parser *p, size_t line) {
  if (p->numbered && (!p->place || line != p->place_line)) {
    p->place = sw_pool_format(p->pool, p->error, "%s:%zu", p->source, line + 1);
    p->place_line = line;
  }
  return p->place ? p->place : p->source;
}

static const char *line_start(const char *text, size_t line) {
  for (; line > 0 && strchr(text, '\n'); line--)
    text = strchr(text, '\n') + 1;
  return text;
}

static const char *syntax_advice(const char *problem, const char *line) {
  if (memchr(line, '\t', strspn(line, " \t")))
    return "Indent with spaces, not tabs";
  if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
    return "Write paths with / or in single quotes";
  if (strstr(problem, "control char"))
    return "Delete that character";
  return "Check the indentation and the brackets, put a space after each key's colon, and quote "
         "formulas that hold : ? or a comma";
}

static bool fail_syntax(parser *p) {
  const yaml_parser_t *yaml = &p->yaml;
  if (!yaml->problem)
    return sw_fail(p->error, SW_SYSTEM, "out of memory while reading %s", p->source);
  size_t line = yaml->problem_mark.line;
  if (yaml->error == YAML_READER_ERROR)
    for (size_t k = 0; k < yaml->problem_offset && p->text[k]; k++)
      line += p->text[k] == '\n';
  const char *advice = syntax_advice(yaml->problem, line_start(p->text, line));
  if (yaml->context && yaml->context_mark.line != line)
    return sw_fail(p->error, SW_BAD_INPUT, "%s: not valid YAML: %s, %s from line %zu. %s",
                   place_of(p, line), yaml->problem, yaml->context, yaml->context_mark.line + 1,
                   advice);
  return sw_fail(p->error, SW_BAD_INPUT, "%s: not valid YAML: %s. %s", place_of(p, line),
                 yaml->problem, advice);
}

static bool advance(parser *p) {
  yaml_event_delete(&p->event);
  return yaml_parser_parse(&p->yaml, &p->event) || fail_syntax(p);
}

static const char *here(parser *p) {
  return place_of(p, p->event.start_mark.line);
}

static sw_node *add_node(parser *p, sw_node_kind kind, const char *text, int depth) {
  p->bytes += strlen(text);
  if (depth > MAX_DEPTH)
    sw_error_set(p->error, SW_BAD_INPUT, "%s: lists and maps nest deeper than the limit of %d",
                 here(p), MAX_DEPTH);
  if (++p->nodes > MAX_NODES || p->bytes > (size_t)MAX_EXPANDED_MEGABYTES << 20)
    sw_error_set(p->error, SW_BAD_INPUT,
                 "%s: with its aliases expanded, the file passes the limit of %d items or %d MB",
                 here(p), MAX_NODES, MAX_EXPANDED_MEGABYTES);
  sw_node *node = sw_failed(p->error) ? NULL : sw_node_create(p->pool, kind, here(p), p->error);
  if (node)
    node->text = text;
  return node;
}

static sw_node *copy_tree(parser *p, const sw_node *original, int depth) {
  sw_node *copy = add_node(p, original->kind, original->text, depth);
  if (!copy)
    return NULL;
  copy->place = original->place;
  copy->merged = original->merged;
  for (const sw_node *child = original->first; child; child = child->next) {
    sw_node *twin = copy_tree(p, child, depth + 1);
    if (!twin)
      return NULL;
    twin->key = child->key;
    p->bytes += child->key ? strlen(child->key) : 0;
    sw_node_append(copy, twin);
  }
  return copy;
}

/* An anchor counts only once its node is complete, which rules out cycles. */
static sw_node *parse_alias(parser *p, int depth) {
  const char *name = (const char *)p->event.data.alias.anchor;
  for (int k = p->anchor_count - 1; k >= 0; k--)
    if (!strcmp(name, p->anchors[k].name)) {
      p->anchors[k].node->aliased = true;
      return copy_tree(p, p->anchors[k].node, depth);
    }
  sw_error_set(p->error, SW_BAD_INPUT, "%s: the alias *%s needs an anchor &%s that ends before it",
               here(p), sw_excerpt(name).text, sw_excerpt(name).text);
  return NULL;
}

static bool has_open_bracket(const char *text) {
  int open = 0;
  for (; *text; text++)
    open += (*text == '(') - (*text == ')');
  return open > 0;
}

static sw_node *parse_scalar(parser *p, int depth, bool in_brackets) {
  const char *text = (const char *)p->event.data.scalar.value;
  bool plain = p->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
  if (strlen(text) != p->event.data.scalar.length)
    sw_error_set(p->error, SW_BAD_INPUT, "%s: text cannot hold the character \\0", here(p));
  if (plain && in_brackets && has_open_bracket(text))
    sw_error_set(p->error, SW_BAD_INPUT,
                 "%s: '%s' lacks its ). Inside [ ] and { } a comma ends a value, so put quotes "
                 "round a formula that has one",
                 here(p), sw_excerpt(text).text);
  bool empty = plain && (!*text || !strcmp(text, "~") || sw_name_matches(text, "null"));
  text = sw_pool_format(p->pool, p->error, "%s", text);
  return text ? add_node(p, empty ? SW_NODE_EMPTY : SW_NODE_SCALAR, text, depth) : NULL;
}

static sw_node *parse_node(parser *p, int depth, bool in_brackets);

static sw_node *parse_list(parser *p, int depth) {
  bool in_brackets = p->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
  sw_node *list = add_node(p, SW_NODE_LIST, "", depth);
  while (list && advance(p) && p->event.type != YAML_SEQUENCE_END_EVENT) {
    sw_node *item = parse_node(p, depth + 1, in_brackets);
    if (!item)
      return NULL;
    sw_node_append(list, item);
  }
  return list;
}

/* `from` may be an anchor's own node, so its children are copied rather than moved. */
static bool merge(parser *p, sw_node *map, const sw_node *from, int depth) {
  if (from->kind == SW_NODE_LIST) {
    for (const sw_node *item = from->first; item; item = item->next)
      if (!merge(p, map, item, depth))
        return false;
    return true;
  }
  if (from->kind != SW_NODE_MAP)
    return sw_fail(p->error, SW_BAD_INPUT, "%s: << needs a map or a list of maps, as in <<: *name",
                   here(p));
  sw_node *copy = copy_tree(p, from, depth);
  if (!copy)
    return false;
  for (sw_node *child = copy->first; child; child = child->next)
    child->merged = true;
  sw_node_move_children(copy, map);
  return true;
}

static int compare_entries(const void *first, const void *second) {
  const sw_node *a = *(sw_node *const *)first, *b = *(sw_node *const *)second;
  int order = strcmp(a->key, b->key);
  if (order == 0)
    order = a->merged - b->merged;
  return order ? order : a->index - b->index;
}

/* Of entries with one key, the map's own wins, and else the first that was merged. */
static bool settle_keys(parser *p, sw_node *map) {
  size_t count = 0;
  sw_node **entries = sw_new(sw_node *, map->count, p->error);
  if (!entries)
    return false;
  for (sw_node *child = map->first; child; child = child->next)
    entries[count++] = child;
  qsort(entries, count, sizeof(sw_node *), compare_entries);
  for (size_t k = 1; k < count; k++) {
    if (strcmp(entries[k - 1]->key, entries[k]->key) != 0)
      continue;
    if (!entries[k]->merged)
      sw_error_set(p->error, SW_BAD_INPUT, "%s: duplicate key '%s', also at %s: keep one of them",
                   entries[k]->place, sw_excerpt(entries[k]->key).text, entries[k - 1]->place);
    sw_node_remove(entries[k]);
  }
  free(entries);
  return !sw_failed(p->error);
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/* YAML reads {vp: 1,5} as vp: 1 and a key 5 without a value. */
static bool check_decimal_comma(parser *p, const sw_node *before, const sw_node *entry) {
  size_t length = before ? strlen(before->text) : 0;
  if (entry->kind != SW_NODE_EMPTY || !is_digit(entry->key[0]) || length == 0 ||
      !is_digit(before->text[length - 1]))
    return true;
  return sw_fail(p->error, SW_BAD_INPUT,
                 "%s: '%s,%s' has a comma: write decimals with a point (1.5), thousands without a "
                 "mark, and lists in [ ]",
                 entry->place, sw_excerpt(before->text).text, sw_excerpt(entry->key).text);
}

static bool parse_entry(parser *p, sw_node *map, int depth, bool in_brackets) {
  const char *place = here(p);
  const sw_node *key = parse_node(p, depth + 1, in_brackets);
  if (key && !*key->text)
    return sw_fail(p->error, SW_BAD_INPUT, "%s: a key must be a single word or number", place);
  sw_node *value = key && advance(p) ? parse_node(p, depth + 1, in_brackets) : NULL;
  if (!value)
    return false;
  if (!strcmp(key->text, "<<"))
    return merge(p, map, value, depth);
  value->key = key->text;
  value->place = place;
  value->merged = false;
  sw_node_append(map, value);
  return !in_brackets || check_decimal_comma(p, value->previous, value);
}

static sw_node *parse_map(parser *p, int depth) {
  bool in_brackets = p->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
  sw_node *map = add_node(p, SW_NODE_MAP, "", depth);
  while (map && advance(p) && p->event.type != YAML_MAPPING_END_EVENT)
    if (!parse_entry(p, map, depth, in_brackets))
      return NULL;
  return map && !sw_failed(p->error) && settle_keys(p, map) ? map : NULL;
}

static const char *keep_anchor_name(parser *p) {
  const yaml_char_t *name = p->event.data.scalar.anchor;
  if (p->event.type == YAML_SEQUENCE_START_EVENT)
    name = p->event.data.sequence_start.anchor;
  if (p->event.type == YAML_MAPPING_START_EVENT)
    name = p->event.data.mapping_start.anchor;
  return name ? sw_pool_format(p->pool, p->error, "%s", (const char *)name) : NULL;
}

static sw_node *parse_node(parser *p, int depth, bool in_brackets) {
  if (p->event.type == YAML_ALIAS_EVENT)
    return parse_alias(p, depth);
  const char *name = keep_anchor_name(p);
  sw_node *node = NULL;
  if (p->event.type == YAML_SEQUENCE_START_EVENT)
    node = parse_list(p, depth);
  else if (p->event.type == YAML_MAPPING_START_EVENT)
    node = parse_map(p, depth);
  else
    node = parse_scalar(p, depth, in_brackets);
  if (name && p->anchor_count == MAX_ANCHORS)
    sw_error_set(p->error, SW_BAD_INPUT, "%s: there are more anchors than the limit of %d", here(p),
                 MAX_ANCHORS);
  if (sw_failed(p->error))
    return NULL;
  if (name)
    p->anchors[p->anchor_count++] = (anchor){name, node};
  return node;
}

/* Empty documents do not count, so a stray --- at either end does no harm. */
static sw_node *parse_stream(parser *p) {
  sw_node *root = sw_node_create(p->pool, SW_NODE_EMPTY, place_of(p, 0), p->error);
  while (root && advance(p) && p->event.type != YAML_STREAM_END_EVENT) {
    if (p->event.type != YAML_DOCUMENT_START_EVENT)
      continue;
    sw_node *document = advance(p) ? parse_node(p, 0, false) : NULL;
    if (!document)
      return NULL;
    if (root->kind == SW_NODE_EMPTY)
      root = document;
    else if (document->kind != SW_NODE_EMPTY)
      sw_error_set(p->error, SW_BAD_INPUT, "%s: a second document begins: remove the --- above",
                   document->place);
  }
  return sw_failed(p->error) ? NULL : root;
}

/* libyaml compares each directive with all those before it. */
static bool check_directives(const char *text, const char *source, sw_error *error) {
  enum { MAX_DIRECTIVES = 100 };
  int count = 0;
  for (const char *at = strstr(text, "%TAG"); at; at = strstr(at + 1, "%TAG"))
    count++;
  return count <= MAX_DIRECTIVES ||
         sw_fail(error, SW_BAD_INPUT, "%s has more %%TAG lines than the limit of %d: it needs none",
                 source, MAX_DIRECTIVES);
}

sw_node *sw_yaml_parse(sw_pool *pool, const char *text, const char *source, bool numbered,
                       sw_error *error) {
  parser p = {.text = text, .source = source, .numbered = numbered, .pool = pool, .error = error};
  if (!check_directives(text, source, error))
    return NULL;
  if (!yaml_parser_initialize(&p.yaml)) {
    fail_syntax(&p);
    return NULL;
  }
  yaml_parser_set_input_string(&p.yaml, (const unsigned char *)text, strlen(text));
  sw_node *root = parse_stream(&p);
  yaml_event_delete(&p.event);
  yaml_parser_delete(&p.yaml);
  return root;
}
