/* Gmsh's element types, as cells on sipwave's lattice. */
#ifndef SW_IO_MESH_HELPER_ELEMENT_H
#define SW_IO_MESH_HELPER_ELEMENT_H

#include "io/mesh/helper/helper.h"

/* What Gmsh says of a type. `node_count` is 0 if it knows none with that number. */
typedef struct {
  char *name;
  int dimension, order, node_count, vertex_count;
  double *places; /* [node_count][dimension], in its reference cell */
} gmsh_type;

const gmsh_type *look_up_type(helper *h, int64_t type);

/* Call it before Gmsh meets any element. */
void prepare_prisms(helper *h);

typedef struct {
  sw_shape shape;
  int order;
  int node_count;                 /* Gmsh's, of which the vertices come first */
  int lattice_count;              /* ours */
  int sources[SW_MAX_CELL_NODES]; /* Gmsh's node at each of ours; SW_NONE if the type is incomplete
                                     there */
  double *weights; /* [lattice_count][node_count]: of Gmsh's nodes in those that it lacks */
} element_type;

element_type describe_type(helper *h, int type);

/* From an element's nodes in Gmsh's order. Adds to the draft those that it lacks. */
void to_lattice(helper *h, const element_type *type, const sw_index *given, sw_index *nodes);

#endif
