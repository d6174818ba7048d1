/* Gmsh's element types, as cells on sipwave's lattice. */
#ifndef GMSH_ELEMENT_H
#define GMSH_ELEMENT_H

#include "tools/gmsh/helper.h"

typedef struct {
  sw_shape shape;
  int order;
  int node_count;                 /* Gmsh's, of which the vertices come first */
  int lattice_count;              /* ours */
  int sources[SW_MAX_CELL_NODES]; /* Gmsh's node at each of ours; SW_NONE if the type is incomplete
                                     there */
  double *weights; /* [lattice_count][node_count]: Gmsh's shape functions at our nodes */
} element_type;

element_type describe_type(helper *h, int type);

/* From an element's nodes in Gmsh's order. Adds to the draft those that it lacks. */
void to_lattice(helper *h, const element_type *type, const sw_index *given, sw_index *nodes);

#endif
