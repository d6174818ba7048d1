/* Partitioning the graph of a mesh's faces, with METIS. */
#ifndef SW_KERNELS_MESH_GRAPH_H
#define SW_KERNELS_MESH_GRAPH_H

#include "kernels/mesh/partition.h"

/* Fills owners[cell_count]. Returns the number of separate loads that it balanced: 0 on failure,
 * where there are too few cells for METIS, and in a build without it. */
int sw_partition_graph(const sw_mesh *whole, sw_cell_loads loads, int ranks, int32_t *owners,
                       sw_error *error);

#endif
