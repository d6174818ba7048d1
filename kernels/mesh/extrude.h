/* Adds the layer to a mesh, by drawing out the faces in its open sides. One axis follows another,
 * and takes along what the earlier ones added, which fills the edges and corners. */
#ifndef SW_KERNELS_MESH_EXTRUDE_H
#define SW_KERNELS_MESH_EXTRUDE_H

#include "kernels/mesh/draft.h"

/* Whether all nodes of a cell's side lie in the plane of an open side. */
bool sw_side_lies_in(const sw_mesh *mesh, sw_index cell, int side, const sw_open_layer *layer,
                     int open_side);

/* `inner` was built from a copy of the draft, and `open` tells its labels of open faces. The new
 * cells have the label and the tag of the cell that they start from. Any boundary or group of faces
 * that meets an open side goes on through the layer. Frees the draft and `inner`, also on failure.
 */
sw_mesh *sw_mesh_extrude(sw_draft *draft, sw_mesh *inner, const bool *open,
                         const sw_open_layer *layer, sw_error *error);

#endif
