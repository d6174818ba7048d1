/* Hilbert's space-filling curve, which keeps cells that are near in space near in memory. */
#ifndef SW_KERNELS_OPERATOR_CURVE_H
#define SW_KERNELS_OPERATOR_CURVE_H

#include "kernels/mesh/mesh.h"

/* How far along the curve through the mesh's bounding cube a cell lies. */
uint64_t sw_curve_position(const sw_mesh *mesh, sw_index cell);

#endif
