/* Vertex patches: the cells and faces round each vertex.
 *
 * A cell's corners are its vertices and the hanging vertices on its sides. Corners that faces join
 * form a patch, so periodic images of a vertex are one vertex. A patch that wraps round a periodic
 * direction is unrolled: it may hold a cell, or a face, more than once.
 *
 * With weight 1 / corner_counts[cell] for each member, and 1 / its number of vertices for each
 * face, the patches of all ranks add up to the whole mesh. */
#ifndef SW_KERNELS_MESH_PATCHES_H
#define SW_KERNELS_MESH_PATCHES_H

#include "kernels/mesh/mesh.h"

typedef struct {
  sw_index face;
  /* The members on the face's two sides, counted from the patch's first. The second is SW_NONE on
   * the boundary, and may equal the first on the axis of a periodic rotation. */
  int32_t members[2];
} sw_patch_face;

/* A patch belongs to the rank that owns its first member. Members go by ascending global number,
 * and neither their order nor that of the faces depends on the partition. */
typedef struct {
  sw_index count;
  int64_t *first_member; /* [count + 1], in members */
  sw_index *members;     /* cells, ghosts among them */
  int64_t *first_face;   /* [count + 1], in faces */
  sw_patch_face *faces;
  uint8_t *first_corners; /* [count]: which corner of its first face a patch's vertex is */
  int32_t *corner_counts; /* [cell_count] */
} sw_patches;

/* Collective. The vertex-based weighted decomposition of Geevers and van der Vegt (2017),
 * section 6.3. */
sw_patches *sw_patches_create(const sw_mesh *mesh, sw_error *error);
void sw_patches_free(sw_patches *patches);

/* The patches of an undistributed mesh, without their faces. */
sw_patches *sw_patch_members(const sw_mesh *whole, sw_error *error);

/* Where a patch's vertex is. */
void sw_patch_vertex(const sw_patches *patches, const sw_mesh *mesh, sw_index patch, double x[3]);

#endif
