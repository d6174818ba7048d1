/* A YAML document as a tree that remembers where each part was written. */
#ifndef SW_IO_TEXT_NODE_H
#define SW_IO_TEXT_NODE_H

#include "kernels/support/pool.h"

typedef enum { SW_NODE_EMPTY, SW_NODE_SCALAR, SW_NODE_LIST, SW_NODE_MAP } sw_node_kind;

typedef struct sw_node {
  sw_node_kind kind;
  int count;           /* of children */
  int index;           /* its position, until an earlier child is removed */
  const char *key;     /* in a map */
  const char *text;    /* of a scalar; never null */
  const char *meaning; /* the text in one spelling, where its reader has set it */
  const char *place;   /* "file:line" */
  bool file;           /* the text is a file's path */
  bool merged;         /* it came by a merge key, so the map's own keys go before it */
  bool aliased;        /* an alias repeats it */
  bool added;          /* its key came from an override, not from the file */
  struct sw_node *parent, *first, *last, *previous, *next;
} sw_node;

sw_node *sw_node_create(sw_pool *pool, sw_node_kind kind, const char *place, sw_error *error);

/* With all that is under it, and no parent. */
sw_node *sw_node_copy(sw_pool *pool, const sw_node *node, sw_error *error);

void sw_node_append(sw_node *parent, sw_node *child);

/* The child keeps its `next`, so a loop may go on from it. */
void sw_node_remove(sw_node *child);

void sw_node_move_children(sw_node *from, sw_node *to);

/* Turns a node into a list that holds what it was, or with a key into such a map. */
bool sw_node_wrap(sw_pool *pool, sw_node *node, const char *key, sw_error *error);

/* Null if `map` is null or has no such key. */
sw_node *sw_node_child(const sw_node *map, const char *key);

const char *sw_node_meaning(const sw_node *node);

/* Whether two trees mean the same, in whatever order their keys come. */
bool sw_node_equal(const sw_node *a, const sw_node *b);

/* As in "sources.0.wavelet". */
typedef struct {
  char text[240];
} sw_key_path;
sw_key_path sw_node_path(const sw_node *node);

#endif
