#include "io/text/node.h"

#include "io/text/names.h"

#include <stdio.h>
#include <string.h>

sw_node *sw_node_create(sw_pool *pool, sw_node_kind kind, const char *place, sw_error *error) {
  sw_node *node = sw_pool_new(pool, sw_node, 1, error);
  if (node)
    *node = (sw_node){.kind = kind, .text = "", .place = place};
  return node;
}

sw_node *sw_node_copy(sw_pool *pool, const sw_node *node, sw_error *error) {
  sw_node *copy = sw_node_create(pool, node->kind, node->place, error);
  if (!copy)
    return NULL;
  *copy = (sw_node){node->kind,           .key = node->key,
                    .text = node->text,   .meaning = node->meaning,
                    .place = node->place, .file = node->file};
  for (const sw_node *child = node->first; child; child = child->next) {
    sw_node *twin = sw_node_copy(pool, child, error);
    if (!twin)
      return NULL;
    sw_node_append(copy, twin);
  }
  return copy;
}

void sw_node_append(sw_node *parent, sw_node *child) {
  child->parent = parent;
  child->previous = parent->last;
  child->next = NULL;
  *(parent->last ? &parent->last->next : &parent->first) = child;
  parent->last = child;
  child->index = parent->count++;
}

void sw_node_remove(sw_node *child) {
  sw_node *parent = child->parent;
  *(child->previous ? &child->previous->next : &parent->first) = child->next;
  *(child->next ? &child->next->previous : &parent->last) = child->previous;
  parent->count--;
}

void sw_node_move_children(sw_node *from, sw_node *to) {
  while (from->first) {
    sw_node *child = from->first;
    sw_node_remove(child);
    sw_node_append(to, child);
  }
}

bool sw_node_wrap(sw_pool *pool, sw_node *node, const char *key, sw_error *error) {
  sw_node *inner = sw_node_create(pool, node->kind, node->place, error);
  if (!inner)
    return false;
  inner->key = key;
  inner->text = node->text;
  sw_node_move_children(node, inner);
  node->kind = key ? SW_NODE_MAP : SW_NODE_LIST;
  node->text = "";
  sw_node_append(node, inner);
  return true;
}

sw_node *sw_node_child(const sw_node *map, const char *key) {
  for (sw_node *child = map ? map->first : NULL; child; child = child->next)
    if (child->key && !strcmp(child->key, key))
      return child;
  return NULL;
}

const char *sw_node_meaning(const sw_node *node) {
  return node->meaning ? node->meaning : node->text;
}

bool sw_node_equal(const sw_node *a, const sw_node *b) {
  if (!b || a->kind != b->kind || a->count != b->count ||
      strcmp(sw_node_meaning(a), sw_node_meaning(b)) != 0)
    return false;
  for (const sw_node *child = a->first, *other = b->first; child && other;
       child = child->next, other = other->next)
    if (!sw_node_equal(child, child->key ? sw_node_child(b, child->key) : other))
      return false;
  return true;
}

sw_key_path sw_node_path(const sw_node *node) {
  if (!node->parent)
    return (sw_key_path){""};
  sw_key_path path = sw_node_path(node->parent);
  size_t used = strlen(path.text), room = sizeof path.text - used;
  const char *dot = used ? "." : "";
  if (node->key)
    snprintf(path.text + used, room, "%s%s", dot, sw_excerpt(node->key).text);
  else
    snprintf(path.text + used, room, "%s%d", dot, node->index);
  return path;
}
