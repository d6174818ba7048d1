/* Parting a mesh along interior faces, for sheets, screens and cracks. */
#ifndef SW_KERNELS_MESH_SPLIT_H
#define SW_KERNELS_MESH_SPLIT_H

#include "kernels/mesh/mesh.h"
#include "kernels/support/error.h"

/* Turns each interior face with labels[its label] into two boundary faces. Those that join periodic
 * sides stay. The mesh must be a whole one, and not refined. */
bool sw_mesh_split(sw_mesh *mesh, const bool *labels, sw_error *error);

#endif
