#include "kernels/mesh/piece.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/draft.h"
#include "kernels/mesh/faces.h"
#include "kernels/mesh/stream.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  double lower[3], upper[3];
  sw_open_layer layer;
  int64_t dimension, global_cell_count, cell_count, owned_count, node_count, cell_node_count,
      face_count, side_map_count, rotation_count, link_count;
} heading;

bool sw_packer_init(sw_packer *packer, const sw_mesh *mesh, sw_error *error) {
  *packer = (sw_packer){mesh, sw_new(sw_index, mesh->cell_count, error),
                        sw_new(sw_index, mesh->node_count, error),
                        sw_new(sw_index, mesh->node_count, error)};
  return packer->cell_numbers && packer->node_numbers && packer->nodes;
}

void sw_packer_clear(sw_packer *packer) {
  free(packer->cell_numbers);
  free(packer->node_numbers);
  free(packer->nodes);
  *packer = (sw_packer){0};
}

static int node_count_of(const sw_cell *cell) {
  return sw_basis_size(cell->shape, cell->order);
}

/* Counts the faces whose cells are all in the piece, and puts them unless the stream is null. */
static int64_t put_faces(FILE *stream, const sw_packer *packer, const sw_piece *piece) {
  const sw_mesh *mesh = packer->mesh;
  int64_t count = 0;
  for (const sw_index *cell = piece->cells; cell < piece->cells + piece->cell_count; cell++)
    for (int64_t i = mesh->first_cell_face[*cell]; i < mesh->first_cell_face[*cell + 1]; i++) {
      sw_face face = mesh->faces[mesh->cell_faces[i].face];
      int side_count = sw_face_side_count(&face);
      for (int s = 0; s < side_count; s++)
        face.sides[s].cell = packer->cell_numbers[face.sides[s].cell] - 1;
      if (mesh->cell_faces[i].side || sw_face_side_count(&face) < side_count)
        continue;
      count++;
      sw_put(stream, &face, stream != NULL, sizeof face);
    }
  return count;
}

static heading number_piece(sw_packer *packer, const sw_piece *piece) {
  const sw_mesh *mesh = packer->mesh;
  heading h = {.layer = mesh->layer,
               .dimension = mesh->dimension,
               .global_cell_count = mesh->global_cell_count,
               .cell_count = piece->cell_count,
               .owned_count = piece->owned_count,
               .side_map_count = mesh->side_map_count,
               .rotation_count = mesh->rotation_count,
               .link_count = piece->link_count};
  memcpy(h.lower, mesh->lower, sizeof h.lower);
  memcpy(h.upper, mesh->upper, sizeof h.upper);
  for (sw_index c = 0; c < piece->cell_count; c++) {
    const sw_cell *cell = &mesh->cells[piece->cells[c]];
    packer->cell_numbers[piece->cells[c]] = c + 1;
    for (int n = 0, count = node_count_of(cell); n < count; n++, h.cell_node_count++) {
      sw_index node = mesh->cell_nodes[cell->first_node + n];
      if (!packer->node_numbers[node]) {
        packer->nodes[h.node_count++] = node;
        packer->node_numbers[node] = (sw_index)h.node_count;
      }
    }
  }
  h.face_count = put_faces(NULL, packer, piece);
  return h;
}

static void put_renumbered(FILE *stream, const sw_index *numbers, const sw_index *items,
                           sw_index count) {
  for (sw_index i = 0; i < count; i++)
    sw_put(stream, &(sw_index){numbers[items[i]] - 1}, 1, sizeof(sw_index));
}

static void put_piece(FILE *stream, const sw_packer *packer, const sw_piece *piece,
                      const heading *h) {
  const sw_mesh *mesh = packer->mesh;
  sw_put(stream, h, 1, sizeof *h);
  for (int64_t n = 0; n < h->node_count; n++)
    sw_put(stream, mesh->nodes[packer->nodes[n]], 1, sizeof *mesh->nodes);
  int64_t first_node = 0;
  for (sw_index c = 0; c < piece->cell_count; c++) {
    sw_cell cell = mesh->cells[piece->cells[c]];
    cell.first_node = first_node;
    first_node += node_count_of(&cell);
    sw_put(stream, &cell, 1, sizeof cell);
  }
  for (sw_index c = 0; c < piece->cell_count; c++) {
    const sw_cell *cell = &mesh->cells[piece->cells[c]];
    put_renumbered(stream, packer->node_numbers, &mesh->cell_nodes[cell->first_node],
                   node_count_of(cell));
  }
  put_faces(stream, packer, piece);
  sw_put(stream, mesh->side_maps, mesh->side_map_count, sizeof *mesh->side_maps);
  sw_put(stream, mesh->rotations, mesh->rotation_count, sizeof *mesh->rotations);
  for (int l = 0; l < piece->link_count; l++) {
    const sw_link *link = &piece->links[l];
    sw_put(stream, (sw_index[3]){link->rank, link->send_count, link->receive_count}, 3,
           sizeof(sw_index));
    put_renumbered(stream, packer->cell_numbers, link->send, link->send_count);
    put_renumbered(stream, packer->cell_numbers, link->receive, link->receive_count);
  }
  sw_put_groups(stream, mesh);
}

/* Appends to a packet, or only counts while it has no data. */
static ssize_t append(void *context, const char *bytes, size_t count) {
  sw_packet *packet = context;
  if (packet->data)
    memcpy(packet->data + packet->size, bytes, count);
  packet->size += count;
  return (ssize_t)count;
}

sw_packet sw_pack(sw_packer *packer, const sw_piece *piece, sw_error *error) {
  sw_packet packet = {0};
  heading h = number_piece(packer, piece);
  /* Measured first, because a growing buffer would raise rank 0's peak of memory. */
  FILE *stream = fopencookie(&packet, "w", (cookie_io_functions_t){.write = append});
  if (stream) {
    put_piece(stream, packer, piece, &h);
    fflush(stream);
    packet = (sw_packet){sw_alloc((int64_t)packet.size, 1, error), 0};
    if (packet.data)
      put_piece(stream, packer, piece, &h);
    fclose(stream);
  } else {
    sw_error_set(error, SW_SYSTEM, "out of memory while dealing out the mesh");
  }
  for (int64_t n = 0; n < h.node_count; n++)
    packer->node_numbers[packer->nodes[n]] = 0;
  for (sw_index c = 0; c < piece->cell_count; c++)
    packer->cell_numbers[piece->cells[c]] = 0;
  return packet;
}

static void *get_array(FILE *stream, int64_t count, size_t size, sw_error *error) {
  void *items = sw_alloc(count, size, error);
  if (items)
    sw_get(stream, items, count, size, error);
  return items;
}

static bool get_piece(FILE *stream, sw_mesh *mesh, sw_error *error) {
  heading h = {0};
  sw_get(stream, &h, 1, sizeof h, error);
  mesh->dimension = (int)h.dimension;
  memcpy(mesh->lower, h.lower, sizeof h.lower);
  memcpy(mesh->upper, h.upper, sizeof h.upper);
  mesh->global_cell_count = h.global_cell_count;
  mesh->layer = h.layer;
  mesh->cell_count = (sw_index)h.cell_count;
  mesh->owned_count = (sw_index)h.owned_count;
  mesh->node_count = (sw_index)h.node_count;
  mesh->face_count = (sw_index)h.face_count;
  mesh->side_map_count = (int32_t)h.side_map_count;
  mesh->rotation_count = (int32_t)h.rotation_count;
  mesh->nodes = get_array(stream, h.node_count, sizeof *mesh->nodes, error);
  mesh->cells = get_array(stream, h.cell_count, sizeof *mesh->cells, error);
  for (sw_index cell = 0; mesh->cells && cell < mesh->owned_count; cell++)
    mesh->outer_count += mesh->cells[cell].beyond != 0;
  mesh->cell_nodes = get_array(stream, h.cell_node_count, sizeof *mesh->cell_nodes, error);
  mesh->faces = get_array(stream, h.face_count, sizeof *mesh->faces, error);
  mesh->side_maps = get_array(stream, h.side_map_count, sizeof *mesh->side_maps, error);
  mesh->rotations = get_array(stream, h.rotation_count, sizeof *mesh->rotations, error);
  mesh->links = sw_new(sw_link, h.link_count, error);
  for (sw_index counts[3]; mesh->links && mesh->link_count < h.link_count &&
                           sw_get(stream, counts, 3, sizeof *counts, error);) {
    sw_link *link = &mesh->links[mesh->link_count++];
    *link = (sw_link){.rank = counts[0], .send_count = counts[1], .receive_count = counts[2]};
    link->send = get_array(stream, link->send_count, sizeof *link->send, error);
    link->receive = get_array(stream, link->receive_count, sizeof *link->receive, error);
  }
  return sw_get_groups(stream, mesh, error) && sw_list_cell_faces(mesh, error);
}

sw_mesh *sw_unpack(sw_packet packet, const sw_comm *comm, sw_error *error) {
  if (!packet.data)
    return NULL;
  sw_mesh *mesh = NULL;
  sw_draft *draft = sw_draft_create(0, error);
  FILE *stream = fmemopen(packet.data, packet.size, "r");
  if (!stream)
    sw_error_set(error, SW_SYSTEM, "out of memory while receiving the mesh");
  else if (draft && get_piece(stream, draft->mesh, error)) {
    mesh = sw_draft_take_mesh(draft);
    mesh->comm = comm;
  }
  if (stream)
    fclose(stream);
  sw_draft_free(draft);
  free(packet.data);
  return mesh;
}

void sw_packet_send(const sw_comm *comm, int rank, sw_packet packet) {
  bool wanted = false;
  sw_comm_send(comm, rank, &packet.size, sizeof packet.size);
  sw_comm_receive(comm, rank, &wanted, sizeof wanted);
  if (wanted)
    sw_comm_send(comm, rank, packet.data, packet.size);
  free(packet.data);
}

sw_packet sw_packet_receive(const sw_comm *comm, int rank, sw_error *error) {
  sw_packet packet = {0};
  sw_comm_receive(comm, rank, &packet.size, sizeof packet.size);
  packet.data = packet.size ? sw_alloc((int64_t)packet.size, 1, error) : NULL;
  bool wanted = packet.data;
  sw_comm_send(comm, rank, &wanted, sizeof wanted);
  if (wanted)
    sw_comm_receive(comm, rank, packet.data, packet.size);
  return packet;
}
