/* The groups of a mesh, and its labels, which are sets of them. */
#ifndef SW_KERNELS_MESH_GROUPS_H
#define SW_KERNELS_MESH_GROUPS_H

#include "kernels/mesh/mesh.h"

bool sw_label_has(const sw_mesh *mesh, int32_t label, int group);

/* For those who make a mesh. Each returns an index, or SW_NONE on failure or if given SW_NONE. */
int32_t sw_mesh_add_group(sw_mesh *mesh, const char *name, int number, int dimension,
                          sw_error *error);
int32_t sw_label_with(sw_mesh *mesh, int32_t label, int group, sw_error *error);
int32_t sw_label_union(sw_mesh *mesh, int32_t first, int32_t second, sw_error *error);

/* Appends a label that is known to be new. Its groups ascend. */
int32_t sw_mesh_add_label(sw_mesh *mesh, int count, const int *groups, sw_error *error);

#endif
