/* Reading values from a case's tree. Each function does nothing and returns zero or null when it
 * is given a null node or after any failure, so a section reads straight through and its caller
 * looks at the error once.
 *
 * Reading also resolves the tree: keys get their own spelling, defaults are added, and each
 * scalar is given its meaning. */
#ifndef SW_IO_CASE_READER_H
#define SW_IO_CASE_READER_H

#include "io/case/case.h"
#include "io/grid/source.h"
#include "io/text/node.h"

enum { SW_MAX_GROUP_ENTRIES = 10000, SW_MAX_GRIDS = 256 };

typedef struct sw_known_wavelet {
  sw_wavelet wavelet; /* without its delay */
  const char *text;   /* its formula or path */
  const struct sw_known_wavelet *next;
} sw_known_wavelet;

typedef struct sw_known_array {
  sw_grid_array array;
  const struct sw_known_array *next;
} sw_known_array;

typedef struct {
  sw_case *spec;
  const struct sw_case_inputs *inputs; /* or null */
  const sw_known_array *arrays;        /* the copies so far */
  const sw_known_wavelet *wavelets;
  int wavelet_count;
  const char *override_label; /* how the place of a node from an override begins */
  sw_constants constants;
  size_t formula_count, formula_bytes; /* of those that are not plain numbers */
  int grid_count;
  struct {
    const sw_node *node;
    const struct sw_grid *grid;
  } grids[SW_MAX_GRIDS]; /* distinct */
  sw_error *error;
} sw_reader;

/* `SW_WORDS("a", "b")` is a list that ends in null. */
#define SW_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef enum { SW_ANY_NUMBER, SW_NOT_NEGATIVE, SW_POSITIVE } sw_number_range;

/* Whether the node is there to be read. */
static inline bool sw_readable(const sw_reader *reader, const sw_node *node) {
  return node && !sw_failed(reader->error);
}

/* Puts the node's place and key before the message of a failure that has just come about. */
void sw_read_blame(sw_reader *reader, const sw_node *node);

/* sw_read_fail(reader, node, format, …) blames the node, if it is there, for this message. */
#define sw_read_fail(reader, node, ...)                                                            \
  (sw_readable(reader, node)                                                                       \
       ? (sw_error_set((reader)->error, SW_BAD_INPUT, __VA_ARGS__), sw_read_blame(reader, node))   \
       : (void)0)

/* The node, if it is a map whose keys are all among `keys`; null keys allow any. */
sw_node *sw_read_map(sw_reader *reader, sw_node *node, const char *const *keys);

/* The node as a list; any other single item becomes a list of one. */
sw_node *sw_read_list(sw_reader *reader, sw_node *node, int most);

sw_node *sw_read_required(sw_reader *reader, sw_node *map, const char *key);

/* The map's child, added with this text if it is missing. An empty text adds an empty map. */
sw_node *sw_read_default(sw_reader *reader, sw_node *map, const char *key, const char *text);

/* The position in `keys` of the only one that the map has; -1 if it has none. */
int sw_read_one_of(sw_reader *reader, const sw_node *map, const char *const *keys);

const char *sw_read_text(sw_reader *reader, sw_node *node);
int sw_read_choice(sw_reader *reader, sw_node *node, const char *const *choices, int count);
bool sw_read_flag(sw_reader *reader, sw_node *node);
const sw_formula *sw_read_formula(sw_reader *reader, sw_node *node, unsigned allowed);
double sw_read_number(sw_reader *reader, sw_node *node, sw_number_range range);
int64_t sw_read_integer(sw_reader *reader, sw_node *node, int64_t least, int64_t most);
sw_case_vector sw_read_vector(sw_reader *reader, sw_node *node, int most);
sw_case_field sw_read_field(sw_reader *reader, sw_node *node, unsigned allowed);

/* A path as seen from the working directory. An input file must exist. */
const char *sw_read_path(sw_reader *reader, sw_node *node);
const char *sw_read_input_file(sw_reader *reader, sw_node *node);

/* The node, if it is a map by groups of the mesh; a scalar becomes the default. */
sw_node *sw_read_groups(sw_reader *reader, sw_node *node);
sw_case_group sw_read_group(const sw_node *entry);

#define sw_read_new(reader, type, count)                                                           \
  sw_pool_new((reader)->spec->pool, type, count, (reader)->error)

#endif
