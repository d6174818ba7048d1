/* A mesh: cells with their geometry, and the faces between them. */
#ifndef SW_KERNELS_MESH_MESH_H
#define SW_KERNELS_MESH_MESH_H

#include "kernels/element/shape.h"
#include "kernels/mesh/open_layer.h"
#include "kernels/support/comm.h"
#include "kernels/support/error.h"

#include <stdint.h>

typedef int32_t sw_index; /* a node, cell or face on this rank; global numbers are int64_t */
enum { SW_NONE = -1, SW_MAX_GEOMETRY_ORDER = 4, SW_MAX_CELL_NODES = 125 };

/* A cell may be numbered either way round: only |det J| counts. Triangles and tetrahedra have
 * their vertices in the order of sw_vertex_rank, so that neighbours see a shared side alike. */
typedef struct {
  int64_t global;     /* its number in the whole mesh, whatever the partition */
  int64_t tag;        /* its number in the mesh file (its ancestor's, if refined), for messages */
  int64_t first_node; /* in cell_nodes: the nodes of sw_shape_lattice(shape, order) */
  int32_t label;      /* in labels */
  uint8_t shape;      /* an sw_shape */
  uint8_t order;      /* of the geometry */
  uint8_t beyond;     /* as bits: the open sides that it lies beyond */
} sw_cell;

typedef struct {
  sw_index cell;
  int32_t map; /* in side_maps */
} sw_side;

/* Both sides map the same reference face, point for point. Where a face hangs, it is the whole
 * side of the smaller cell, which comes first. The corners of triangular faces, and of the edges of
 * triangles, are in the order of sw_vertex_rank on the first side; others in that cell's own. */
typedef struct {
  sw_side sides[2]; /* sides[1].cell is SW_NONE on the boundary */
  int32_t label;    /* in labels: the face's groups, interior faces' too */
  int32_t rotation; /* in rotations, or SW_NONE: turns vectors of side 1 into those of side 0 */
} sw_face;

/* One of a cell's faces. */
typedef struct {
  unsigned side : 1; /* which of the face's two is the cell's */
  signed int face : 31;
} sw_cell_face;

/* A physical group. The bounding box's sides are groups too, with number 0: xmin, xmax, … */
typedef struct {
  char *name; /* null if it has only a number */
  int number;
  int dimension;
} sw_group;

/* The set of groups that a cell or face belongs to. Label 0 is the empty set. */
typedef struct {
  int count;
  int *groups; /* [count], in groups */
} sw_label;

/* The cells that this rank and one other exchange, in the same order on both. */
typedef struct {
  int rank;
  sw_index send_count, receive_count;
  sw_index *send, *receive; /* owned cells; ghosts */
} sw_link;

typedef struct {
  double lower[3], upper[3]; /* of the whole mesh, without its layer */
  int dimension;

  sw_index node_count;
  double (*nodes)[3]; /* [node_count]; faces hold the topology, so nodes need not be shared */

  /* Owned cells come first, by ascending global number. Ghosts follow: the other cells of each
   * vertex patch that has an owned cell. */
  sw_index cell_count, owned_count;
  int64_t global_cell_count;
  sw_cell *cells;       /* [cell_count] */
  sw_index *cell_nodes; /* see sw_cell.first_node */

  /* Ghosts lack the faces that lead to cells which this rank does not hold. */
  sw_index face_count;
  sw_face *faces;           /* [face_count] */
  int64_t *first_cell_face; /* [cell_count + 1], in cell_faces */
  sw_cell_face *cell_faces; /* for each cell in the order of the whole mesh */

  int32_t side_map_count, rotation_count, group_count, label_count;
  sw_side_map *side_maps;    /* distinct */
  double (*rotations)[3][3]; /* of periodic faces */
  sw_group *groups;
  sw_label *labels;

  /* The layer's cells have the last global numbers. The others are the inner ones: the user's. */
  sw_open_layer layer;
  sw_index outer_count; /* owned cells of the layer */

  const sw_comm *comm;
  int link_count;
  sw_link *links;
} sw_mesh;

void sw_mesh_free(sw_mesh *mesh);

static inline sw_index sw_inner_count(const sw_mesh *mesh) {
  return mesh->owned_count - mesh->outer_count;
}

static inline int64_t sw_global_inner_count(const sw_mesh *mesh) {
  return mesh->global_cell_count - mesh->layer.cell_count;
}

/* Which of a face's sides ends the inner cells, at the boundary or at the layer; else SW_NONE. */
static inline int sw_face_rim_side(const sw_mesh *mesh, const sw_face *face) {
  bool first = !mesh->cells[face->sides[0].cell].beyond;
  bool second = face->sides[1].cell != SW_NONE && !mesh->cells[face->sides[1].cell].beyond;
  return first == second ? SW_NONE : second;
}

/* The owned cell or the ghost with this global number, or SW_NONE. */
sw_index sw_find_cell(const sw_mesh *mesh, int64_t global);

static inline int sw_face_side_count(const sw_face *face) {
  return face->sides[1].cell == SW_NONE ? 1 : 2;
}

static inline sw_side sw_own_side(const sw_mesh *mesh, sw_cell_face at) {
  return mesh->faces[at.face].sides[at.side];
}

/* The cell beyond the face, or SW_NONE. */
static inline sw_index sw_cell_across(const sw_mesh *mesh, sw_cell_face at) {
  return mesh->faces[at.face].sides[!at.side].cell;
}

/* Orders vertices along a direction that no mesh favours. The order survives translation, so
 * periodic images and congruent cells agree on it too. */
static inline double sw_vertex_rank(const double x[3]) {
  return x[0] + 1.2599210498948732 * x[1] + 1.6180339887498949 * x[2];
}

#endif
