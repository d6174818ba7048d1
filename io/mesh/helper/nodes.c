/* The nodes of the draft, and their numbers in Gmsh. */
#include "io/mesh/helper/helper.h"

#include <string.h>

sw_index add_node(helper *h, const double x[3]) {
  sw_index node = sw_draft_add_node(h->draft, x, &h->error);
  insist(h, node != SW_NONE);
  memcpy(h->draft->mesh->nodes[node], x, sizeof *h->draft->mesh->nodes);
  return node;
}

void number_nodes(helper *h, const size_t *tags, size_t count, sw_index *nodes) {
  for (size_t n = 0; n < count; n++) {
    nodes[n] = sw_intern_find(&h->nodes, &tags[n]);
    if (nodes[n] < 0)
      refuse(h, 0, "node %zu is used, but the mesh does not list it", tags[n]);
  }
}
