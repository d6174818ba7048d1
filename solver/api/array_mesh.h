/* The nodes, cells and sides of a sipwave_mesh as a mesh. */
#ifndef SW_SOLVER_API_ARRAY_MESH_H
#define SW_SOLVER_API_ARRAY_MESH_H

#include "kernels/mesh/mesh.h"
#include "solver/sipwave.h"

/* The group of the listed Dirichlet sides. */
enum { SW_DIRICHLET_GROUP = 0 };

/* A cell's tag is its number in the arrays. */
sw_mesh *sw_array_mesh(const sipwave_mesh *arrays, sw_error *error);

#endif
