/* Gmsh's meshes and scripts, through the helper program sipwave-gmsh. */
#ifndef SW_IO_MESH_GMSH_H
#define SW_IO_MESH_GMSH_H

#include "kernels/mesh/draft.h"

/* Reads a mesh file, or runs and meshes a script whose name ends in .geo. If `periodic`, the draft
 * has the file's pairings, and it is an error if there are none. Messages start with the path. */
sw_draft *sw_gmsh_draft(const char *path, bool periodic, const sw_observer *observer,
                        sw_error *error);

#endif
