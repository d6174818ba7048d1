/* A mesh in the making: nodes and cells, but no faces yet. Boxes, mesh files and plain arrays all
 * become a draft first, and sw_mesh_build checks it and finds its faces. */
#ifndef SW_KERNELS_MESH_DRAFT_H
#define SW_KERNELS_MESH_DRAFT_H

#include "kernels/mesh/mesh.h"
#include "kernels/support/observer.h"

/* So that 2·face + side fits an sw_index, with six faces a cell. */
enum { SW_MAX_CELLS = 170000000 };

/* A side that belongs to groups, as the boundary elements of a mesh file do. */
typedef struct {
  sw_index vertices[SW_MAX_SIDE_VERTICES]; /* in any order; SW_NONE past the last */
  int32_t label;
} sw_marked_side;

/* x ↦ rotation·x + shift takes each boundary side whose vertices are all among `nodes` onto the
 * side that it is periodic with. */
typedef struct {
  double rotation[3][3], shift[3];
  sw_index node_count;
  sw_index *nodes; /* [node_count] */
} sw_pairing;

typedef struct sw_draft {
  sw_mesh *mesh;    /* its nodes may still be moved */
  bool periodic[3]; /* join the bounding box's opposite sides along these axes */
  /* Unless null, by group: sides in it stay apart from others that merely coincide with them. */
  const bool *kept_apart;
  int32_t kept_count; /* of those groups */
  int64_t cell_node_count, marked_count, pairing_count;
  sw_marked_side *marked; /* [marked_count] */
  sw_pairing *pairings;   /* [pairing_count] */
  struct {
    int64_t nodes, cells, cell_nodes, marked, pairings;
  } capacity;
} sw_draft;

sw_draft *sw_draft_create(int dimension, sw_error *error);
void sw_draft_free(sw_draft *draft);

/* Null for a null draft. */
sw_draft *sw_draft_copy(const sw_draft *draft, sw_error *error);

/* Refuses a number of cells beyond SW_MAX_CELLS or this machine's memory. */
bool sw_check_cell_count(double count, sw_error *error);

/* The node's index, or SW_NONE. Only the first `dimension` coordinates are read. */
sw_index sw_draft_add_node(sw_draft *draft, const double *x, sw_error *error);

/* `nodes` follow sw_shape_lattice(shape, order). Neighbours need share their vertices only. */
bool sw_draft_add_cell(sw_draft *draft, sw_shape shape, int order, const sw_index *nodes,
                       int64_t tag, int32_t label, sw_error *error);

bool sw_draft_mark_side(sw_draft *draft, const sw_marked_side *side, sw_error *error);

/* Copies the pairing and its nodes. */
bool sw_draft_add_pairing(sw_draft *draft, const sw_pairing *pairing, sw_error *error);

/* Multiplies all coordinates. */
void sw_draft_scale(sw_draft *draft, double scale);

/* The mesh as it is, which the draft then no longer has. */
sw_mesh *sw_draft_take_mesh(sw_draft *draft);

/* Checks the cells, finds the faces and adds the bounding box's groups. Frees the draft, also on
 * failure; a null draft gives a null mesh. */
sw_mesh *sw_mesh_build(sw_draft *draft, const sw_observer *observer, sw_error *error);

#endif
