/* Dealing a whole mesh out from rank 0. That rank's peak of memory limits the size of a run, so
 * after each stage, malloc_trim gives back what the allocator would keep. */
#include "kernels/mesh/owners.h"
#include "kernels/mesh/piece.h"
#include "kernels/support/memory.h"

#include <malloc.h>
#include <stdlib.h>

/* Lists of cells that go by rank, and then by the other rank that they concern. */
typedef struct {
  sw_ghost *entries;
  int64_t count, next;
  sw_index *cells; /* [count]: those of the entries */
} route;

typedef struct {
  sw_packer packer;
  route receives, sends; /* the sends have holder and owner swapped */
  sw_index *owned;       /* [cell_count], by rank */
  sw_index *first_owned; /* [ranks + 1], in owned */
  sw_index *cells;       /* room for one piece's */
  sw_link *links;
} dealer;

static bool sort_by_owner(dealer *d, const sw_mesh *whole, const int32_t *owners, int ranks,
                          sw_error *error) {
  d->owned = sw_new(sw_index, whole->cell_count, error);
  d->first_owned = sw_new(sw_index, ranks + 2, error);
  if (!d->owned || !d->first_owned)
    return false;
  for (sw_index cell = 0; cell < whole->cell_count; cell++)
    d->first_owned[owners[cell] + 2]++;
  for (int rank = 0; rank < ranks; rank++)
    d->first_owned[rank + 2] += d->first_owned[rank + 1];
  for (sw_index cell = 0; cell < whole->cell_count; cell++)
    d->owned[d->first_owned[owners[cell] + 1]++] = cell;
  return true;
}

static bool plan_routes(dealer *d, const sw_mesh *whole, const int32_t *owners, sw_error *error) {
  sw_ghost *ghosts = d->receives.entries = sw_find_ghosts(whole, owners, &d->receives.count, error);
  int64_t count = d->sends.count = d->receives.count;
  d->sends.entries = sw_new(sw_ghost, count, error);
  d->sends.cells = sw_new(sw_index, count, error);
  d->receives.cells = sw_new(sw_index, count, error);
  if (!ghosts || !d->sends.entries || !d->sends.cells || !d->receives.cells)
    return false;
  for (int64_t i = 0; i < count; i++)
    d->sends.entries[i] = (sw_ghost){ghosts[i].owner, ghosts[i].holder, ghosts[i].cell};
  sw_sort_ghosts(d->sends.entries, count);
  for (int64_t i = 0; i < count; i++) {
    d->receives.cells[i] = ghosts[i].cell;
    d->sends.cells[i] = d->sends.entries[i].cell;
  }
  return true;
}

static bool dealer_init(dealer *d, const sw_mesh *whole, sw_cell_loads loads, int ranks,
                        sw_error *error) {
  malloc_trim(0);
  int32_t *owners = sw_choose_owners(whole, loads, ranks, error);
  malloc_trim(0);
  bool ok = owners && plan_routes(d, whole, owners, error) &&
            sort_by_owner(d, whole, owners, ranks, error);
  free(owners);
  malloc_trim(0);
  d->cells = sw_new(sw_index, whole->cell_count, error);
  d->links = sw_new(sw_link, ranks, error);
  return ok && d->cells && d->links && sw_packer_init(&d->packer, whole, error);
}

static void dealer_clear(dealer *d) {
  sw_packer_clear(&d->packer);
  free(d->receives.entries);
  free(d->receives.cells);
  free(d->sends.entries);
  free(d->sends.cells);
  free(d->owned);
  free(d->first_owned);
  free(d->cells);
  free(d->links);
}

/* Passes the cells that a rank exchanges with another, and returns them. */
static sw_index *advance(route *r, int rank, int other, sw_index *count) {
  int64_t first = r->next;
  while (r->next < r->count && r->entries[r->next].holder == rank &&
         r->entries[r->next].owner == other)
    r->next++;
  *count = (sw_index)(r->next - first);
  return &r->cells[first];
}

/* For each rank in turn. Two ranks share a patch or not, so each link goes both ways. */
static sw_packet pack_next(dealer *d, int rank, sw_error *error) {
  sw_piece piece = {.cells = d->cells, .links = d->links};
  for (sw_index i = d->first_owned[rank]; i < d->first_owned[rank + 1]; i++)
    d->cells[piece.cell_count++] = d->owned[i];
  piece.owned_count = piece.cell_count;
  while (d->receives.next < d->receives.count &&
         d->receives.entries[d->receives.next].holder == rank) {
    sw_link *link = &d->links[piece.link_count++];
    link->rank = d->receives.entries[d->receives.next].owner;
    link->send = advance(&d->sends, rank, link->rank, &link->send_count);
    link->receive = advance(&d->receives, rank, link->rank, &link->receive_count);
    for (sw_index i = 0; i < link->receive_count; i++)
      d->cells[piece.cell_count++] = link->receive[i];
  }
  return sw_pack(&d->packer, &piece, error);
}

/* Returns rank 0's own packet. */
static sw_packet deal(const sw_mesh *whole, sw_cell_loads loads, const sw_comm *comm,
                      sw_error *error) {
  dealer d = {0};
  bool ok = whole && dealer_init(&d, whole, loads, sw_comm_size(comm), error);
  sw_packet own = ok ? pack_next(&d, 0, error) : (sw_packet){0};
  for (int rank = 1; rank < sw_comm_size(comm); rank++)
    sw_packet_send(comm, rank, ok ? pack_next(&d, rank, error) : (sw_packet){0});
  dealer_clear(&d);
  return own;
}

sw_mesh *sw_mesh_distribute(sw_mesh *whole, sw_cell_loads loads, const sw_comm *comm,
                            sw_error *error) {
  if (sw_comm_size(comm) == 1) {
    if (whole)
      whole->comm = comm;
    return whole;
  }
  sw_packet packet =
      sw_comm_rank(comm) == 0 ? deal(whole, loads, comm, error) : sw_packet_receive(comm, 0, error);
  sw_mesh_free(whole);
  sw_mesh *mesh = sw_unpack(packet, comm, error);
  malloc_trim(0);
  if (sw_comm_agree(comm, error))
    return mesh;
  sw_mesh_free(mesh);
  return NULL;
}
