/* Sending some of a mesh's cells to another rank, where they become a mesh of their own. */
#ifndef SW_KERNELS_MESH_PIECE_H
#define SW_KERNELS_MESH_PIECE_H

#include "kernels/mesh/mesh.h"

/* All its cells are numbered as in the mesh that it is cut from. */
typedef struct {
  sw_index cell_count, owned_count;
  const sw_index *cells; /* [cell_count]: the owned ones, and then the ghosts */
  int link_count;
  const sw_link *links;
} sw_piece;

typedef struct {
  char *data;
  size_t size;
} sw_packet;

/* What packing needs, kept from one piece to the next so that each costs only its own size. */
typedef struct {
  const sw_mesh *mesh;
  sw_index *cell_numbers, *node_numbers; /* 1 + the number in the piece, or 0 */
  sw_index *nodes;                       /* of the piece */
} sw_packer;

bool sw_packer_init(sw_packer *packer, const sw_mesh *mesh, sw_error *error);
void sw_packer_clear(sw_packer *packer);

/* Empty on failure. */
sw_packet sw_pack(sw_packer *packer, const sw_piece *piece, sw_error *error);

/* Frees the packet. */
sw_mesh *sw_unpack(sw_packet packet, const sw_comm *comm, sw_error *error);

/* Each send frees its packet, and meets one receive, which gives an empty packet if the sender had
 * one or there is no room. */
void sw_packet_send(const sw_comm *comm, int rank, sw_packet packet);
sw_packet sw_packet_receive(const sw_comm *comm, int rank, sw_error *error);

#endif
