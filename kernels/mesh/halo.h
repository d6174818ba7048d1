/* Filling ghosts with their owners' values. */
#ifndef SW_KERNELS_MESH_HALO_H
#define SW_KERNELS_MESH_HALO_H

#include "kernels/mesh/mesh.h"

/* Collective: fills the ghosts' entries of values[cell_count], each `size` bytes long. */
bool sw_halo_fill(const sw_mesh *mesh, void *values, size_t size, sw_error *error);

/* A non-blocking exchange with parcels[link_count], one for each of the mesh's links; the parcels'
 * ranks are taken from the links. Run it with sw_exchange_begin and sw_exchange_end. */
sw_exchange *sw_halo_exchange_create(const sw_mesh *mesh, const sw_parcel *parcels,
                                     sw_error *error);

#endif
