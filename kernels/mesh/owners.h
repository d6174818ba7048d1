/* Choosing the rank of each cell of a whole mesh. */
#ifndef SW_KERNELS_MESH_OWNERS_H
#define SW_KERNELS_MESH_OWNERS_H

#include "kernels/mesh/partition.h"

/* owners[cell_count], with balanced loads and few faces between ranks. Release it with free(). */
int32_t *sw_choose_owners(const sw_mesh *whole, sw_cell_loads loads, int ranks, sw_error *error);

/* A cell that one rank owns and another holds as a ghost. */
typedef struct {
  int32_t holder, owner;
  sw_index cell;
} sw_ghost;

/* All ghosts, by holder, owner and cell. Release them with free(). */
sw_ghost *sw_find_ghosts(const sw_mesh *whole, const int32_t *owners, int64_t *count,
                         sw_error *error);

void sw_sort_ghosts(sw_ghost *ghosts, int64_t count);

#endif
