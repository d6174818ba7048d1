/* Going from one partition to another, by way of rank 0. */
#include "kernels/element/basis.h"
#include "kernels/mesh/faces.h"
#include "kernels/mesh/halo.h"
#include "kernels/mesh/partition.h"
#include "kernels/mesh/piece.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

static sw_packet pack_all(const sw_mesh *mesh, sw_error *error) {
  sw_packer packer;
  sw_packet packet = {0};
  sw_index *cells = sw_new(sw_index, mesh->cell_count, error);
  if (sw_packer_init(&packer, mesh, error) && cells) {
    for (sw_index cell = 0; cell < mesh->cell_count; cell++)
      cells[cell] = cell;
    packet =
        sw_pack(&packer, &(sw_piece){mesh->cell_count, mesh->owned_count, cells, 0, NULL}, error);
  }
  sw_packer_clear(&packer);
  free(cells);
  return packet;
}

/* The whole mesh, as the ranks' parts are added to it. */
typedef struct {
  sw_mesh *mesh;
  int64_t cell_node_count, node_room, cell_node_room, face_room;
} assembly;

/* Takes the groups, side maps and so on from a part without cells. */
static bool start_assembly(assembly *a, const sw_mesh *part, sw_error *error) {
  sw_packer packer;
  if (sw_packer_init(&packer, part, error))
    a->mesh = sw_unpack(sw_pack(&packer, &(sw_piece){.cells = &(sw_index){0}}, error), NULL, error);
  sw_packer_clear(&packer);
  if (!a->mesh)
    return false;
  a->mesh->cell_count = a->mesh->owned_count = (sw_index)part->global_cell_count;
  return sw_reserve(&a->mesh->cells, &(int64_t){0}, a->mesh->cell_count, sizeof(sw_cell), error);
}

static bool add_part(assembly *a, const sw_mesh *part, sw_error *error) {
  sw_mesh *whole = a->mesh;
  if (!sw_reserve(&whole->nodes, &a->node_room, whole->node_count + part->node_count,
                  sizeof *whole->nodes, error) ||
      !sw_reserve(&whole->faces, &a->face_room, whole->face_count + part->face_count,
                  sizeof *whole->faces, error))
    return false;
  for (const sw_cell *cell = part->cells; cell < part->cells + part->owned_count; cell++) {
    int count = sw_basis_size(cell->shape, cell->order);
    if (!sw_reserve(&whole->cell_nodes, &a->cell_node_room, a->cell_node_count + count,
                    sizeof(sw_index), error))
      return false;
    whole->cells[cell->global] = *cell;
    whole->cells[cell->global].first_node = a->cell_node_count;
    for (int n = 0; n < count; n++)
      whole->cell_nodes[a->cell_node_count++] =
          whole->node_count + part->cell_nodes[cell->first_node + n];
  }
  memcpy(&whole->nodes[whole->node_count], part->nodes,
         (size_t)part->node_count * sizeof *part->nodes);
  whole->node_count += part->node_count;
  for (sw_index f = 0; f < part->face_count; f++) {
    sw_face face = part->faces[f];
    if (face.sides[0].cell >= part->owned_count)
      continue;
    for (int s = 0; s < sw_face_side_count(&face); s++)
      face.sides[s].cell = (sw_index)part->cells[face.sides[s].cell].global;
    whole->faces[whole->face_count++] = face;
  }
  return true;
}

/* Null on the other ranks, and if any has failed. */
static sw_mesh *gather_mesh(const sw_mesh *mesh, sw_error *error) {
  if (sw_comm_rank(mesh->comm) > 0) {
    sw_packet_send(mesh->comm, 0, pack_all(mesh, error));
    return NULL;
  }
  assembly a = {0};
  bool ok = start_assembly(&a, mesh, error) && add_part(&a, mesh, error);
  for (int rank = 1; rank < sw_comm_size(mesh->comm); rank++) {
    sw_mesh *part = sw_unpack(sw_packet_receive(mesh->comm, rank, error), NULL, error);
    ok = ok && part && add_part(&a, part, error);
    sw_mesh_free(part);
  }
  if (ok && sw_list_cell_faces(a.mesh, error))
    return a.mesh;
  sw_mesh_free(a.mesh);
  return NULL;
}

/* Collective. The owned cells' global numbers, rank after rank, on rank 0. */
static int64_t *gather_globals(const sw_mesh *mesh, sw_error *error) {
  int64_t *own = sw_new(int64_t, mesh->owned_count, error);
  for (sw_index cell = 0; own && cell < mesh->owned_count; cell++)
    own[cell] = mesh->cells[cell].global;
  size_t total = 0;
  int64_t *all = sw_comm_gather(mesh->comm, own, own ? (size_t)mesh->owned_count * sizeof *own : 0,
                                &total, error);
  free(own);
  return all;
}

/* Collective. The owned cells' values, by global number, on rank 0. */
static char *gather_values(const sw_mesh *mesh, const void *values, size_t size, sw_error *error) {
  size_t total = 0;
  int64_t *globals = gather_globals(mesh, error);
  char *by_rank =
      sw_comm_gather(mesh->comm, values, (size_t)mesh->owned_count * size, &total, error);
  char *by_number = globals && by_rank ? sw_alloc((int64_t)total, 1, error) : NULL;
  for (size_t i = 0; by_number && i < total / size; i++)
    memcpy(by_number + (size_t)globals[i] * size, by_rank + i * size, size);
  free(globals);
  free(by_rank);
  return by_number;
}

sw_mesh *sw_mesh_repartition(const sw_mesh *mesh, sw_cell_loads loads, sw_error *error) {
  /* A rank without cells may have no arrays. */
  int64_t given[2] = {loads.costs != NULL, loads.levels != NULL};
  sw_comm_reduce_integers(mesh->comm, SW_MAX, given, 2);
  void *costs = given[0] ? gather_values(mesh, loads.costs, sizeof *loads.costs, error) : NULL;
  void *levels = given[1] ? gather_values(mesh, loads.levels, sizeof *loads.levels, error) : NULL;
  sw_mesh *part = NULL;
  if (sw_comm_agree(mesh->comm, error))
    part = sw_mesh_distribute(gather_mesh(mesh, error), (sw_cell_loads){costs, levels}, mesh->comm,
                              error);
  free(costs);
  free(levels);
  return part;
}

bool sw_mesh_carry(const sw_mesh *from, const void *values, const sw_mesh *to, void *carried,
                   size_t size, sw_error *error) {
  const sw_comm *comm = to->comm;
  size_t total = 0;
  size_t bytes = (size_t)to->owned_count * size;
  char *by_number = gather_values(from, values, size, error);
  int64_t *globals = gather_globals(to, error);
  size_t *shares = sw_comm_gather(comm, &bytes, sizeof bytes, &total, error);
  char *by_rank = sw_alloc(sw_comm_rank(comm) == 0 ? to->global_cell_count : 0, size, error);
  bool ok = sw_comm_agree(comm, error) && by_number && globals && shares && by_rank;
  if (ok && sw_comm_rank(comm) == 0) {
    for (size_t i = 0; i < (size_t)to->global_cell_count; i++)
      memcpy(by_rank + i * size, by_number + (size_t)globals[i] * size, size);
    if (bytes)
      memcpy(carried, by_rank, bytes);
    for (int rank = 1; rank < sw_comm_size(comm); bytes += shares[rank++])
      sw_comm_send(comm, rank, by_rank + bytes, shares[rank]);
  } else if (ok) {
    sw_comm_receive(comm, 0, carried, bytes);
  }
  free(by_number);
  free(globals);
  free(shares);
  free(by_rank);
  return ok && sw_halo_fill(to, carried, size, error);
}
