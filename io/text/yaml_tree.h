/* YAML to and from trees of nodes. */
#ifndef SW_IO_TEXT_YAML_TREE_H
#define SW_IO_TEXT_YAML_TREE_H

#include "io/text/node.h"

/* Reads one document from UTF-8, with its aliases and merge keys expanded, and refuses duplicate
 * keys. Places are `source`, with a line's number if `numbered`. */
sw_node *sw_yaml_parse(sw_pool *pool, const char *text, const char *source, bool numbered,
                       sw_error *error);

/* Release it with free(). */
char *sw_yaml_text(const sw_node *root, sw_error *error);

#endif
