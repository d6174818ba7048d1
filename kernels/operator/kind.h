/* Which kernel a cell takes, and how the two sides of a face fit together. */
#ifndef SW_KERNELS_OPERATOR_KIND_H
#define SW_KERNELS_OPERATOR_KIND_H

#include "kernels/simd/kernel.h"
#include "kernels/space/flux.h"

/* Cells of one kind share a kernel. It has no padding, so it can serve as a key. */
typedef struct {
  /* In the mesh's side_maps: the maps at whose points a table kernel works on its triangular
   * sides, whose rules have no symmetry, or on a seam's one side. SW_NONE is the side's own order.
   */
  int32_t maps[SW_MAX_SIDES];
  uint8_t shape, family, law, components, degree, points, mass_kind;
  bool affine, uniform;
  bool penalty_varies;
  bool seam;
  /* 0, 1, or 2 for more: absorbing sides. The time stepper then finds such cells in full batches.
   * Tensor cells count none, as their bricks matter more. */
  uint8_t absorbing;
  bool trilinear, aligned_solid;
  /* The flux is not the mean on some side. Batches form without regard to it, and then take it from
   * any of their cells. */
  bool weighted;
  bool fluid;
  uint32_t layer; /* sw_layer_signature, so that the layer's terms find full batches */
} sw_kind;

/* Which cells take the box kernel, and whether simplices take the collapsed one. Each exchanges
 * data with its own family only, so it is left out where it would make too many seams. */
typedef struct {
  const sw_space *space;
  bool *boxes; /* [cell_count], or null for none */
  bool collapsed;
  bool *seams;    /* [face_count], or null to work each out when it is asked for */
  bool *weighted; /* [face_count]: see sw_face_weighted */
} sw_sorting;

/* Fills in a sorting that has its space. Release its arrays with free(). */
bool sw_sort_cells(sw_sorting *sorting, sw_flux flux, sw_error *error);

sw_kind sw_cell_kind(const sw_sorting *sorting, sw_index cell);
bool sw_cell_weighted(const sw_sorting *sorting, sw_index cell);
sw_kind sw_seam_kind(const sw_sorting *sorting, sw_index face, int side);

/* Whether a table kernel's interior "points" are the modes of each layer, which give the same sums
 * on a plain prism. */
static inline bool sw_works_on_modes(const sw_kind *kind) {
  return kind->shape == SW_PRISM && kind->affine && kind->uniform && !kind->seam;
}

/* See sw_seam. */
bool sw_face_is_seam(const sw_sorting *sorting, sw_index face);

/* Whether a face has an owned cell, and a ghost. */
bool sw_face_has_owned(const sw_mesh *mesh, sw_index face);
bool sw_face_has_ghost(const sw_mesh *mesh, sw_index face);

/* How a face lies on a whole side, as one of 8 numbers; 0 is the side's own order. Triangles get 0
 * too, because their kernels work at the face's own points. */
int sw_side_orientation(const sw_mesh *mesh, sw_side side);

/* The place among a side's n × n (or n) points of the face's point q. */
int sw_oriented_point(int orientation, int n, int q);

#endif
