/* Dealing a mesh out to the ranks. All of these are collective and deterministic. */
#ifndef SW_KERNELS_MESH_PARTITION_H
#define SW_KERNELS_MESH_PARTITION_H

#include "kernels/mesh/mesh.h"

/* By owned cell of the mesh that is to be dealt out. */
typedef struct {
  const double *costs;   /* positive, in any unit; null for equal ones */
  const uint8_t *levels; /* of local time steps, each balanced on its own; null for one level */
} sw_cell_loads;

static inline double sw_load_of_cell(sw_cell_loads loads, sw_index cell) {
  return loads.costs ? loads.costs[cell] : 1;
}

/* This rank's part of a mesh that rank 0 alone holds, and frees; the others pass null for it and
 * for the arrays. With a null comm, it is `whole` itself. */
sw_mesh *sw_mesh_distribute(sw_mesh *whole, sw_cell_loads loads, const sw_comm *comm,
                            sw_error *error);

/* Another partition of the same mesh, with the same global numbers and labels. */
sw_mesh *sw_mesh_repartition(const sw_mesh *mesh, sw_cell_loads loads, sw_error *error);

/* Carries `size` bytes a cell, such as η or a level, from one partition's owned cells to all of
 * another's cells, ghosts included. It goes through rank 0, so it is not for whole fields. */
bool sw_mesh_carry(const sw_mesh *from, const void *values, const sw_mesh *to, void *carried,
                   size_t size, sw_error *error);

#endif
